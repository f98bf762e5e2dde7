package io.canticle.vcu.report;

import io.canticle.can.PortCounter;
import io.canticle.can.PortState;
import io.canticle.car.ports.SpiMeter;
import io.canticle.car.support.Names;
import io.canticle.car.support.Units;
import io.canticle.scheduler.TickStatistics;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Says what went wrong in a run, and turns that into the exit status. */
public record Verdict(Console console, boolean strict, List<String> remarks) {
    private static final Set<PortState> IN_ERROR = Set.of(PortState.WARNING, PortState.PASSIVE, PortState.BUS_OFF);

    /** An untuned host's interrupts cost about 3 % of the slots, and a few more while the code is cold. */
    private static final double USUAL_MISSED_SLOTS = 0.04;

    private static final int FEW_MISSED_SLOTS = 20;

    private static final String CHECK_THE_BUS =
            "; check that another node is on the bus, at the same bit rate, and the termination";

    /**
     * Returns the exit status. A busy machine loses an occasional tick or frame, so in real time that is only a
     * warning, unless the run is strict.
     */
    public int judge(RunResult result, Set<String> overloaded) {
        TickStatistics ticks = result.ticks().statistics();
        boolean exacting = strict || result.pinned() == null;
        int status = Exit.DONE;
        for (String failure : result.failures()) {
            status = complain(true, failure);
        }
        if (!result.started()) {
            status = complain(true, result.board() + " never started its modules: it was waiting for time sync");
        } else if (result.tripped()) {
            status = complain(true, result.board() + " tripped, and stayed in its safe state to the end");
        } else if (ticks.failures() > 0 && status == Exit.DONE) {
            status = complain(true, "tasks threw " + Units.count(ticks.failures(), "exception"));
        }
        if (ticks.missedTicks() > 0) {
            status |= complain(
                    exacting,
                    Units.count(ticks.missedTicks(), "tick") + " missed: the loop was held up for as long as "
                            + Units.time(ticks.latenessMaxNs()));
        }
        RunResult.Pinned pinned = result.pinned();
        if (pinned != null && (pinned.allocatedBytes() > 0 || pinned.collections() > 0)) {
            status |= complain(
                    strict,
                    "the loop allocated " + Units.count(pinned.allocatedBytes(), "byte") + ", and "
                            + Units.count(pinned.collections(), "garbage collection") + " stopped it");
        }
        status |= judgeSlots(result);
        long ignored = result.ignoredRequests();
        if (ignored > 0) {
            complain(false, Units.count(ignored, "roll-call request") + " came too fast to be answered");
        }
        if (result.deviceFramesDropped() > 0) {
            complain(false, "the simulated devices dropped " + Units.count(result.deviceFramesDropped(), "frame"));
        }
        for (RunResult.BusResult bus : result.buses()) {
            status = Math.max(status, judgeSpi(bus));
            status = Math.max(status, judge(bus, !overloaded.contains(bus.name()), exacting));
        }
        return status;
    }

    private int judgeSlots(RunResult result) {
        long missed = result.total(PortCounter.MISSED_SLOTS);
        long slots = result.wire().frames().stream()
                .filter(timing -> timing.slot() != null)
                .mapToLong(timing -> timing.error().samples())
                .sum();
        if (missed <= FEW_MISSED_SLOTS + USUAL_MISSED_SLOTS * slots) {
            return Exit.DONE;
        }
        return complain(
                strict,
                result.board() + " missed " + Units.count(missed, "slot") + ", "
                        + Units.percent(Math.min((double) missed / Math.max(slots, 1), 1))
                        + " of all" + result.slotCauses()
                        + ", which is more than a host's interrupts explain; docs/reference/slots.md has the causes");
    }

    int judge(RunResult.BusResult bus, boolean fits, boolean exacting) {
        String name = bus.name();
        RunResult.Absence absence = bus.absence();
        if (absence == null) {
            return judgePresent(bus, bus.dropped(), fits, exacting);
        }
        String cause = absence.joined() || bus.problem().isEmpty() ? "" : "; " + bus.problem();
        int status = complain(
                strict,
                name + (absence.joined() ? ": the device joined late" : ": the device never joined") + "; "
                        + Units.count(absence.droppedMeanwhile(), "frame") + " dropped meanwhile" + cause);
        return absence.joined()
                ? Math.max(status, judgePresent(bus, bus.dropped() - absence.droppedMeanwhile(), fits, exacting))
                : status;
    }

    private int judgePresent(RunResult.BusResult bus, long dropped, boolean fits, boolean exacting) {
        String name = bus.name();
        if (bus.state() == PortState.DOWN) {
            String cause = bus.problem().isEmpty() ? "" : ": " + bus.problem();
            console.error(name + ": the device was lost and did not come back" + cause);
            return Exit.HOST;
        }
        if (bus.count(PortCounter.DEVICE_FAULTS) + bus.count(PortCounter.BUS_OFFS) > 0) {
            console.warn(name + ": " + Units.count(bus.count(PortCounter.DEVICE_FAULTS), "device fault") + " and "
                    + Units.count(bus.count(PortCounter.BUS_OFFS), "bus-off")
                    + "; frames on the bus meanwhile were not seen");
        }
        return judgeState(bus) | judgeAcknowledgements(bus, exacting) | judgeLosses(bus, dropped, fits, exacting);
    }

    private int judgeSpi(RunResult.BusResult bus) {
        return bus.spi()
                .filter(SpiMeter.Result::tooSlow)
                .map(spi -> complain(
                        strict,
                        String.format(
                                Locale.ROOT,
                                "%s: SPI was too slow for the plan, at %.2f times its cost over the whole run; run vcu"
                                        + " tune, or copy the costs from vcu selftest and plan again",
                                bus.name(),
                                spi.ratio())))
                .orElse(Exit.DONE);
    }

    /** A controller at the wrong bit rate receives nothing, and so counts no loss. Only its state shows that. */
    private int judgeState(RunResult.BusResult bus) {
        if (!IN_ERROR.contains(bus.state())) {
            return Exit.DONE;
        }
        String state = bus.state() == PortState.BUS_OFF ? "bus-off" : "error " + Names.words(bus.state());
        return complain(
                strict || bus.state() != PortState.WARNING,
                bus.name() + ": the controller ended in " + state
                        + (bus.unacknowledged().reports() > 0 ? "" : CHECK_THE_BUS));
    }

    /** A report can come after its frame has counted as sent, so the counters alone may look clean. */
    private int judgeAcknowledgements(RunResult.BusResult bus, boolean exacting) {
        RunResult.Unacknowledged missed = bus.unacknowledged();
        if (missed.reports() == 0 || bus.count(PortCounter.OFFERED) == 0) {
            return Exit.DONE;
        }
        return complain(
                exacting || missed.toTheEnd(),
                bus.name() + ": nobody acknowledged " + (missed.toTheEnd() ? "the last frames" : "some frames") + " ("
                        + Units.count(missed.reports(), "report") + " from the device)" + CHECK_THE_BUS);
    }

    private int judgeLosses(RunResult.BusResult bus, long dropped, boolean fits, boolean exacting) {
        String name = bus.name();
        if (dropped == 0) {
            return fits ? Exit.DONE : complain(true, name + ": the bus is overloaded");
        }
        if (fits && !bus.handlesFrames() && dropped == bus.count(PortCounter.OVERFLOWS)) {
            return complain(
                    strict,
                    name + ": " + Units.count(dropped, "overflow")
                            + "; no module reads this bus, so only the log and the counters miss frames");
        }
        boolean nothingLeft = bus.count(PortCounter.OFFERED) > 0 && bus.count(PortCounter.SENT) == 0;
        boolean offBus = nothingLeft || bus.state() == PortState.PASSIVE || bus.state() == PortState.BUS_OFF;
        boolean swamped = dropped > 100 + (bus.count(PortCounter.SENT) + bus.count(PortCounter.RECEIVED)) / 20;
        boolean advised = bus.unacknowledged().reports() > 0 || IN_ERROR.contains(bus.state());
        String cause = !fits ? "; the bus is overloaded" : offBus && !advised ? CHECK_THE_BUS : "";
        return complain(
                exacting || !fits || offBus || swamped,
                name + ": " + Units.count(bus.dropped(), "frame") + " dropped (" + bus.losses() + ")" + cause);
    }

    private int complain(boolean fails, String what) {
        remarks.add(what);
        if (fails) {
            console.error(what);
        } else {
            console.warn(what);
        }
        return fails ? Exit.FAILED : Exit.DONE;
    }
}
