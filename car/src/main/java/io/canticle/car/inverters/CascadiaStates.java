package io.canticle.car.inverters;

import io.canticle.module.Event;
import io.canticle.module.Interlock;
import io.canticle.module.ModuleContext;
import io.canticle.module.Silence;
import java.time.Duration;

/** What a Cascadia inverter says in its states frame, and the interlocks that follow from that alone. */
final class CascadiaStates {
    private static final int READY = 5;
    private static final int RECYCLE_POWER = 15;
    private static final long SPEED_MODE = 1L << 32;
    private static final long ANALOG_MODE = 1L << 40;
    private static final long ENABLED = 1L << 48;
    private static final long LOCKED_OUT = 1L << 55;

    // Firmware before version 1958 sends the frame every 100 ms.
    private static final long SHORTEST_OLD_GAP_NS = 80_000_000;
    private static final long LONGEST_OLD_GAP_NS = 130_000_000;
    private static final int OLD_GAPS_IN_A_ROW = 5;

    private final ModuleContext context;
    private final Silence silence;
    private final Interlock wrongMode;
    private final Interlock wantsRestart;
    private final Event oldFirmware;
    private final boolean allowsForOldFirmware;

    private long states;
    private long heardNs;
    private int oldGaps;

    CascadiaStates(ModuleContext context, Duration timeout) {
        this.context = context;
        silence = context.silence("silent", timeout);
        wrongMode = context.interlock("is not in CAN mode and torque mode");
        wantsRestart = context.interlock("asks to be switched off and on (\"recycle power\")");
        oldFirmware = context.fault("sends its states every 100 ms, as old firmware does; set status_period to that");
        allowsForOldFirmware = timeout.toNanos() > LONGEST_OLD_GAP_NS;
    }

    void onFrame(long data) {
        states = data;
        silence.heard();
        wrongMode.set((data & (SPEED_MODE | ANALOG_MODE)) != 0);
        wantsRestart.set(state() == RECYCLE_POWER);

        long gapNs = context.nowNs() - heardNs;
        heardNs = context.nowNs();
        oldGaps = gapNs >= SHORTEST_OLD_GAP_NS && gapNs <= LONGEST_OLD_GAP_NS ? oldGaps + 1 : 0;
        if (oldGaps == OLD_GAPS_IN_A_ROW && !allowsForOldFirmware) {
            oldFirmware.report();
        }
    }

    private int state() {
        return (int) states & 0xFF;
    }

    boolean isSilent() {
        return silence.isSilent();
    }

    boolean isLockedOut() {
        return (states & LOCKED_OUT) != 0;
    }

    boolean isEnabled() {
        return (states & (ENABLED | LOCKED_OUT)) == ENABLED;
    }

    /** It says "enabled" up to 90 ms before it is running, and gives no torque meanwhile. */
    boolean isRunning() {
        return isEnabled() && state() != READY;
    }
}
