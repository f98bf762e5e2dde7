package io.canticle.car.inverters;

import io.canticle.can.CanFrame;
import io.canticle.module.Interlock;
import io.canticle.module.ModuleBus;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import java.time.Duration;

/**
 * A Cascadia inverter's parameter messages. They clear its faults, and read its command timeout, which is all that ends
 * torque if this program dies. That setting is in EEPROM, so it is never written here. A new value reads back at once,
 * but takes effect only after a power cycle.
 */
final class CascadiaParameters {
    static final Duration PERIOD = Duration.ofMillis(100);

    private static final int CLEAR_FAULTS = 20;
    private static final int TIMEOUT_ACTIVE = 146;
    private static final int TIMEOUT = 172;
    private static final int WRITE = 1 << 16;
    private static final int MS_PER_COUNT = 3;

    /** Shorter than the shortest buzzer time, so that an inverter that was silent is never enabled unconfirmed. */
    private static final long ANSWER_WITHIN_NS = 700_000_000;

    final Outbox outbox;

    private final ModuleContext context;
    private final Interlock unconfirmed;
    private final Interlock changed;
    private final int mostCounts;
    private boolean askForActive;
    private boolean activeIsRight;
    private boolean timeoutIsRight;
    private boolean wasWrong;
    private boolean waiting;
    private long waitingSinceNs;

    CascadiaParameters(ModuleContext context, int baseId) {
        this.context = context;
        mostCounts = (int) context.settings()
                        .duration("command_timeout", "100 ms", "30 ms", "500 ms")
                        .toMillis()
                / MS_PER_COUNT;
        unconfirmed = context.interlock("has not confirmed its command timeout; set its parameter 146 to 1, and 172 to "
                + mostCounts + " or less");
        changed = context.interlock(
                "has a new command timeout that is not in force yet; switch it off and on, and restart this program");
        changed.set(false);
        ModuleBus bus = context.bus();
        outbox = bus.outbox("parameters", new CanFrame().standard(baseId + 0x21).data(8, 0));
        bus.on(baseId + 0x22, false, this::onReply);
        bus.expectReply(
                "parameter reply", new CanFrame().standard(baseId + 0x22).data(8, 0), PERIOD);
    }

    private void onReply(CanFrame frame) {
        int address = frame.dataLength() == 8 ? (int) frame.data() & 0xFFFF : 0;
        int value = (int) (frame.data() >> 32) & 0xFFFF;
        if (address != TIMEOUT_ACTIVE && address != TIMEOUT) {
            return;
        }
        boolean right = address == TIMEOUT ? value >= 1 && value <= mostCounts : value == 1;
        activeIsRight = address == TIMEOUT_ACTIVE ? right : activeIsRight;
        timeoutIsRight = address == TIMEOUT ? right : timeoutIsRight;
        if (!right || (activeIsRight && timeoutIsRight)) {
            waiting = false;
            unconfirmed.set(!right);
            // Nothing on the bus tells a power cycle from a cable that was unplugged, so this lasts.
            changed.set(changed.isBlocking() || (right && wasWrong));
            wasWrong |= !right;
        }
    }

    /** The inverter may have restarted, or been exchanged. */
    void forget() {
        activeIsRight = false;
        timeoutIsRight = false;
    }

    boolean isConfirmed() {
        return activeIsRight && timeoutIsRight;
    }

    /** Once each period. It reads the two settings in turn, unless it is to clear the faults. */
    void step(boolean silent, boolean clearFaults) {
        if (silent || !waiting) {
            waiting = true;
            waitingSinceNs = context.nowNs();
        } else if (context.nowNs() - waitingSinceNs >= ANSWER_WITHIN_NS) {
            unconfirmed.set(true);
        }
        askForActive ^= !clearFaults;
        outbox.frame().data(8, clearFaults ? CLEAR_FAULTS | WRITE : askForActive ? TIMEOUT_ACTIVE : TIMEOUT);
        outbox.send();
    }
}
