package io.canticle.car.controls;

import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Peer;
import io.canticle.module.Role;
import io.canticle.module.RuleBook;
import io.canticle.module.Settings;
import java.util.List;

/**
 * Finds high voltage that did not come from the drive's precharge: a welded relay, a swapped request, a bridged
 * resistor.
 */
final class HighVoltageWatch {
    /** The rule books give a relay 250 ms to open, and the voltage 5 s to fall. */
    private static final long GONE_WITHIN_NS = 5_250_000_000L;

    private final ModuleContext context;
    private final long leastPrechargeNs;
    private final boolean insists;
    final Event unasked;
    private final Event tooFast;

    /** False if something else may switch high voltage on. */
    private boolean onlyOnRequest;

    private long explainedNs = Long.MIN_VALUE;
    private long seenNs = Long.MIN_VALUE;
    private boolean startedDischarged;
    private boolean shown;

    /** The last precharge was too fast. It left the inverter charged, which must not excuse the next. */
    private boolean suspect;

    /** The inverter was off at this start, and high voltage has not been seen to be off since it woke. */
    private boolean unseen;

    /** With {@code ownRelays}, the drive itself switches high voltage. */
    HighVoltageWatch(ModuleContext context, String battery, boolean ownRelays) {
        this.context = context;
        Settings settings = context.settings();
        insists = ownRelays || settings.has("least_precharge") || context.ruleBook() != RuleBook.NONE;
        leastPrechargeNs =
                settings.duration("least_precharge", "150 ms", "0 ms", "10 s").toNanos();
        unasked = context.fault("high voltage is on, and nobody asked for it; a relay may be welded");
        tooFast = context.fault("high voltage came faster than precharge can bring it");
        context.onceSetUp(peers -> {
            List<String> chargers = peers.stream()
                    .filter(peer -> peer.role() == Role.CHARGER)
                    .map(Peer::name)
                    .toList();
            onlyOnRequest = ownRelays
                    || peers.stream()
                            .filter(peer -> peer.name().equals(battery))
                            .flatMap(peer -> peer.reads().stream())
                            .filter(name -> name.endsWith(".wants_high_voltage"))
                            .map(name -> name.substring(0, name.indexOf('.')))
                            .filter(module -> !chargers.contains(module))
                            .toList()
                            .equals(List.of(context.name()));
        });
    }

    /** Call it on each tick. High voltage is explained by a start, or by a charger, which blocks the board. */
    void watch(double highVoltage, boolean explained) {
        boolean on = highVoltage == 1;
        unseen &= highVoltage != 0;
        seenNs = on ? context.nowNs() : seenNs;
        if (!on || explained || explainedNs == Long.MIN_VALUE) {
            explainedNs = context.nowNs();
        }
        boolean lasts = onlyOnRequest && context.nowNs() - explainedNs > GONE_WITHIN_NS;
        if (lasts && !shown) {
            unasked.report();
        }
        shown = lasts;
        unasked.showAsBlocking(lasts);
    }

    /** Whether high voltage that is on must go off before a start. */
    boolean mustBeOff() {
        return onlyOnRequest;
    }

    /** When the driver asks for high voltage. Returns false if it is on already. */
    boolean mayStart(boolean on) {
        if (on && onlyOnRequest) {
            unasked.report();
            return false;
        }
        startedDischarged = suspect || seenNs == Long.MIN_VALUE || context.nowNs() - seenNs > GONE_WITHIN_NS;
        return true;
    }

    /** Call it while a start waits for the inverter. That has been off, so it could not report a welded relay. */
    void awaitInverter() {
        // It goes off only when its capacitors have had their time to discharge.
        startedDischarged = true;
        unseen = true;
    }

    /**
     * When high voltage has come. After a short pause the inverter is still charged, and precharge is rightly quick.
     */
    boolean mayGoOn(long tookNs) {
        if (unseen && onlyOnRequest) {
            unasked.report();
            return false;
        }
        suspect = onlyOnRequest && startedDischarged && tookNs < leastPrechargeNs;
        if (suspect) {
            tooFast.report();
        }
        return !(suspect && insists);
    }

    /** Why {@link #mayGoOn} has just said no. */
    Event refusal() {
        return unseen ? unasked : tooFast;
    }
}
