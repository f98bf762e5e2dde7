package io.canticle.vcu.report;

import io.canticle.analysis.Slot;
import io.canticle.analysis.Workload;
import io.canticle.can.PortCounter;
import io.canticle.car.board.DriveHistory;
import io.canticle.car.board.WireMeter;
import io.canticle.car.support.Names;
import io.canticle.car.support.Units;
import io.canticle.realtime.ThreadStatus;
import io.canticle.scheduler.TickStatistics;
import io.canticle.sync.SyncState;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Table;
import java.util.Locale;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The timing report for a person. */
public record TextReport(Console console) {
    private static final int MAX_ROWS = 20;

    public void print(RunResult result) {
        RunResult.Pinned pinned = result.pinned();
        console.print(result.title() + ": " + Units.time(result.elapsedNs())
                + (pinned == null ? " of virtual time; every figure is simulated" : " of real time"));
        summary(result).print(console);
        printCycles(result);
    }

    static Table summary(RunResult result) {
        TickStatistics ticks = result.ticks().statistics();
        RunResult.Pinned pinned = result.pinned();
        Table summary = atTheWire(result)
                .row(
                        "Ticks",
                        Units.count(ticks.ticks()) + " of "
                                + Units.time(1000 * result.ticks().periodUs()) + ", "
                                + Units.count(ticks.missedTicks()) + " missed")
                .row(
                        "Lateness",
                        result.ticks().entryLateness().describe().replaceFirst("^nothing", "none")
                                + ", on entry to the first task");
        if (pinned != null) {
            summary.row("Start", describeStart(pinned));
            summary.row("Thread", describe(pinned));
            summary.row(
                    "Use",
                    Units.percent(pinned.cpuShare()) + " of a core, " + (pinned.residentBytes() >> 20)
                            + " MB resident, " + Units.count(pinned.collections(), "garbage collection"));
        }
        for (RunResult.BusResult bus : result.buses()) {
            summary.row("Bus " + bus.name(), describe(bus));
            bus.spi()
                    .ifPresent(spi -> summary.row(
                            "",
                            String.format(
                                    Locale.ROOT,
                                    "SPI takes %.2f times what the plan allows, at the median",
                                    spi.ratio())));
        }
        result.sync()
                .ifPresent(sync -> summary.row(
                        "Sync",
                        Names.words(sync.state())
                                + (sync.state() == SyncState.MASTER
                                        ? ""
                                        : String.format(
                                                Locale.ROOT,
                                                ", offset %s, drift %.1f ppm",
                                                Units.time(sync.offsetNs()),
                                                sync.driftPpm()))
                                + ", " + Units.count(sync.samples(), "sample") + ", "
                                + Units.count(sync.rejected() + sync.outliers()) + " rejected"));
        if (result.reboots() > 0) {
            summary.row("Reboots", Units.count(result.reboots()) + "; the board's figures are since the last");
        }
        for (RunResult.Fault fault : result.faults()) {
            summary.row(
                            "Fault",
                            String.format(
                                    Locale.ROOT,
                                    "at %.2f s%s, %s",
                                    fault.firstNs() / 1e9,
                                    fault.count() > 1 ? " and " + Units.count(fault.count() - 1) + " more" : "",
                                    Units.withValue(fault.text(), true, fault.firstValue())))
                    .alarming(true);
        }
        addDrives(summary, result.drives());
        return summary;
    }

    private static void addDrives(Table summary, DriveHistory.Result drives) {
        if (drives.count() > drives.last().size()) {
            summary.row(
                    "Drive", "the last " + drives.last().size() + " of " + Units.count(drives.count(), "report") + ":");
        }
        drives.last()
                .forEach(report -> summary.row(
                        "Drive",
                        String.format(
                                Locale.ROOT,
                                "at %.2f s, %s",
                                report.timeNs() / 1e9,
                                Units.withCause(report.text(), report.cause()))));
        drives.atTheEnd()
                .forEach(drive -> summary.row(
                        "Before stopping",
                        drive.module() + ": in the state " + drive.state()
                                + (drive.waitsFor().equals("nothing") ? "" : ", waiting for " + drive.waitsFor())));
    }

    private static String describe(RunResult.Pinned pinned) {
        ThreadStatus status = pinned.status();
        return (status.pinnedCpu().isPresent() ? "CPU " + status.pinnedCpu().getAsInt() : "not pinned")
                + (status.fifo() ? ", SCHED_FIFO" : ", normal priority")
                + (status.memoryLocked() ? ", memory locked, " : ", memory not locked, ")
                + Units.count(pinned.allocatedBytes(), "byte") + " allocated";
    }

    private static String describe(RunResult.BusResult bus) {

        return (bus.simulated() ? "simulated, " : "")
                + Units.rate(bus.rate())
                + ", " + Units.percent(bus.load()) + (bus.simulated() ? " load" : " load seen") + ": "
                + Units.count(bus.count(PortCounter.SENT)) + " sent, "
                + Units.count(bus.count(PortCounter.RECEIVED)) + " received, "
                + Units.count(bus.dropped()) + " dropped";
    }

    /** What other nodes see comes first. */
    private static Table atTheWire(RunResult result) {
        Table table = new Table("ll");
        WireMeter.Result wire = result.wire();
        if (wire.error().samples() > 0) {
            long slotted = wire.frames().stream()
                    .filter(timing -> timing.slot() != null)
                    .count();
            long missed = result.total(PortCounter.MISSED_SLOTS);
            table.row(
                    wire.seenOnTheBus() ? "At the wire" : "At the device",
                    "off the period by " + wire.error().describe());
            table.row(
                    "Slots",
                    slotted == 0
                            ? "none"
                            : slotted + " of " + Units.count(wire.frames().size(), "cyclic frame") + "; "
                                    + Units.count(missed) + " missed" + result.slotCauses());
        }
        if (wire.inputsToTorque().samples() > 0) {
            table.row(
                    result.readsPedals() ? "Pedal to torque" : "Inputs to torque",
                    wire.inputsToTorque().describe());
        }
        return table;
    }

    /** Each cyclic frame's slot, and how far from its period it started. */
    static Table frames(RunResult result, int most) {
        Table table = new Table("lrlrrrrrr")
                .row("Bus", "Id", "Message", "Cycle", "Slot", "Samples", "Error p50", "p99", "max");
        result.wire().frames().stream().limit(most).forEach(timing -> {
            Workload.Frame frame = timing.frame();
            Slot slot = timing.slot();
            table.row(
                            frame.bus(),
                            Units.id(frame.frame().id(), frame.frame().isExtended()),
                            frame.name(),
                            Units.time(frame.periodNs()),
                            slot == null
                                    ? "-"
                                    : Units.time(
                                            frame.offset() * result.workload().tickNs() + slot.phaseNs()),
                            Units.count(timing.error().samples()),
                            time(timing.error().p50Ns()),
                            time(timing.error().p99Ns()),
                            time(timing.error().maxNs()))
                    .alarming(Objects.requireNonNullElse(timing.error().maxNs(), 0L) >= frame.periodNs() / 2);
        });
        return table;
    }

    private void printCycles(RunResult result) {
        int count = result.wire().frames().size();
        if (count > 0) {
            console.print("");
            frames(result, MAX_ROWS).print(console);
        }
        if (count > MAX_ROWS) {
            console.print("and " + Units.count(count - MAX_ROWS) + " more, which --json lists");
        }
    }

    private static String time(@Nullable Long nanos) {
        return nanos == null ? "-" : Units.time(nanos);
    }

    private static String describeStart(RunResult.Pinned pinned) {
        OptionalLong safeMs = pinned.firstSafeFrameMs();
        return (safeMs.isPresent() ? "safe state " + Units.time(safeMs.getAsLong() * 1_000_000) + " and " : "")
                + "first tick " + Units.time(pinned.launchMs() * 1_000_000) + " after launch, at an uptime of "
                + Units.time(pinned.uptimeMs() * 1_000_000);
    }
}
