package io.canticle.car.controls;

import io.canticle.module.ModuleContext;
import io.canticle.module.Peer;
import io.canticle.module.Settings;
import org.jspecify.annotations.Nullable;

/** What a drive may switch itself: the inverter's supply, and a precharge relay and a main relay. */
final class PowerSwitching {
    /** The main relay has surely closed by then. */
    private static final long OVERLAP_NS = 200_000_000;

    /** The inverter stays on for this long after a drive, to be told "disable" and to discharge its capacitors. */
    private static final long RUNS_ON_NS = 5_000_000_000L;

    final @Nullable PublishedLine supply;
    final @Nullable PublishedLine prechargeRelay;
    final @Nullable PublishedLine mainRelay;

    private final ModuleContext context;
    private final long bootNs;
    private long wantedUntilNs = Long.MIN_VALUE;
    private long unpoweredNs;
    private long unchargedNs;
    private boolean ready;

    PowerSwitching(ModuleContext context, String battery) {
        this.context = context;
        Settings settings = context.settings();
        supply = optional("inverter_power");
        bootNs = supply == null
                ? 0
                : settings.duration("inverter_boot", "3 s", "100 ms", "30 s").toNanos();
        prechargeRelay = optional("precharge_relay");
        mainRelay = optional("main_relay");
        if ((prechargeRelay == null) != (mainRelay == null)) {
            throw settings.error("give both precharge_relay_gpio and main_relay_gpio, or neither");
        }
        context.onceSetUp(peers -> peers.stream()
                .filter(peer -> peer.name().equals(battery) && mainRelay != null)
                .forEach(this::requireMeasuredPrecharge));
    }

    private @Nullable PublishedLine optional(String name) {
        return context.settings().has(name + "_gpio") ? new PublishedLine(context, name, name + "_gpio", true) : null;
    }

    private void requireMeasuredPrecharge(Peer battery) {
        if (battery.settings().has("kind")
                && battery.settings().tables("high_voltage").stream().noneMatch(table -> table.has("of"))) {
            throw context.settings()
                    .error(
                            "main_relay_gpio",
                            "this closes when " + battery.name()
                                    + " reports high voltage, so that must be measured; give it a condition such as {"
                                    + " value = \"inverter.voltage\", above = \"95 %\", of = \""
                                    + battery.name() + ".voltage\" }");
        }
    }

    /**
     * Call it first on each tick. Returns whether the board is blocked, by more than an inverter that is off or
     * starting.
     */
    boolean isBlocked() {
        if (supply == null) {
            return context.isBlocked();
        }
        boolean powered = context.nowNs() <= wantedUntilNs;
        ready = powered && (ready || !context.isBlocked());
        unpoweredNs = powered ? unpoweredNs : context.nowNs();
        return context.excuseInverters(!ready && context.nowNs() - unpoweredNs < bootNs);
    }

    /** High voltage waits until the inverter has been heard. */
    boolean isInverterReady() {
        return supply == null || ready;
    }

    void set(boolean started, boolean charged) {
        if (supply != null) {
            wantedUntilNs = started ? context.nowNs() + RUNS_ON_NS : wantedUntilNs;
            supply.set(context.nowNs() < wantedUntilNs);
        }
        if (prechargeRelay != null && mainRelay != null) {
            unchargedNs = charged ? unchargedNs : context.nowNs();
            mainRelay.set(started && charged);
            prechargeRelay.set(started && isInverterReady() && context.nowNs() - unchargedNs <= OVERLAP_NS);
        }
    }
}
