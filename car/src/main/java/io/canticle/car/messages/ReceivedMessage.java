package io.canticle.car.messages;

import io.canticle.can.CanFrame;
import io.canticle.can.FrameListener;
import io.canticle.can.Protection;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.module.Event;
import io.canticle.module.ModuleBus;
import io.canticle.module.ModuleContext;
import java.time.Duration;
import java.util.List;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** One message from another node: checks each frame, and passes on the signals of those that pass. */
public final class ReceivedMessage {
    /**
     * Where a signal's value goes. It gets NaN for unknown.
     *
     * @param outOfRange null to report the whole message, and not for the start value, by which a board says "unknown"
     */
    public record Use(
            DbcSignal signal,
            DoubleConsumer target,
            @Nullable Event outOfRange) {}

    private final ModuleContext context;
    private final int length;
    private final boolean critical;
    private final Use[] uses;
    private final Protection.@Nullable Receiver receiver;
    private final long forgetAfterNs;
    private final Event malformed;
    private final Event repeated;
    private final Event outOfRange;
    private long intactNs;
    private boolean wasSound;

    public ReceivedMessage(
            ModuleContext context,
            DbcMessage message,
            @Nullable Protection protection,
            List<Use> uses,
            Duration period,
            Duration timeout,
            boolean critical) {
        this.context = context;
        this.critical = critical;
        length = message.length();
        this.uses = uses.toArray(Use[]::new);
        long cycleNs = period.toNanos();
        // As many frames may be lost as the timeout allows.
        long maxLost = cycleNs == 0 ? 1 : Math.max(timeout.toNanos() / cycleNs - 1, 1);
        receiver = protection == null ? null : protection.receiver(Math.clamp(maxLost, 1, 255));
        forgetAfterNs = cycleNs == 0 ? Long.MAX_VALUE : Math.max(timeout.toNanos(), 3 * cycleNs);
        malformed = context.fault("ignored a frame of " + message.name() + " with a wrong length or CRC");
        repeated = context.fault("ignored a frame of " + message.name() + " whose counter is stuck or out of sequence");
        outOfRange = context.fault("a value in " + message.name() + " is out of range or unknown");
    }

    /** Has the handler given the message's frames, and tells the plan of them. */
    public static void listen(ModuleBus bus, DbcMessage message, Duration period, FrameListener handler) {
        if (message.isFd()) {
            bus.onFd(message.id(), message.isExtended(), handler);
        } else {
            bus.on(message.id(), message.isExtended(), handler);
        }
        bus.expect(message.name(), message.newFrameOfItsKind(), period);
    }

    /** Returns whether the frame is a sign of life. */
    public boolean receive(CanFrame frame) {
        if (!(receiver != null ? passes(receiver, frame) : hasAllData(frame))) {
            return false;
        }
        boolean sound = true;
        boolean garbled = false;
        boolean named = false;
        for (Use use : uses) {
            boolean present = use.signal.isIn(frame);
            double value = use.signal.get(frame);
            boolean wrong = present && !isInRange(use.signal, value);
            if (present || !use.signal.isMultiplexed()) {
                use.target.accept(wrong ? Double.NaN : value);
            }
            sound &= !wrong;
            garbled |= wrong && value != use.signal.startValue();
            if (wrong && use.outOfRange != null) {
                named = true;
                use.outOfRange.reportOnceASecond(value);
            }
        }
        if (garbled && critical) {
            forgetValues();
        }
        if (!named && (garbled || (critical && wasSound && !sound))) {
            outOfRange.reportOnceASecond();
        }
        wasSound = sound;
        return sound;
    }

    public static boolean isInRange(DbcSignal signal, double value) {
        // A scale such as 0.1 can put the range's own end a rounding error outside it.
        double slack = 1e-12 * Math.abs(value);
        return signal.minimum() == signal.maximum()
                ? Double.isFinite(value)
                : Double.isFinite(value) && value >= signal.minimum() - slack && value <= signal.maximum() + slack;
    }

    private boolean passes(Protection.Receiver protection, CanFrame frame) {
        if (context.nowNs() - intactNs > forgetAfterNs) {
            protection.reset();
        }
        Protection.Result result = protection.check(frame);
        if (result == Protection.Result.CORRUPT) {
            malformed.reportOnceASecond();
            return false;
        }
        intactNs = context.nowNs();
        if (result == Protection.Result.OUT_OF_SEQUENCE) {
            // The previous frame may have been the stale one, so drop its values too.
            forgetValues();
        }
        if (result == Protection.Result.OUT_OF_SEQUENCE || result == Protection.Result.REPEATED) {
            repeated.reportOnceASecond();
        }
        return result == Protection.Result.SOUND;
    }

    /**
     * Without protection, any length is accepted if every signal is there. Many devices differ from their DBC in this.
     */
    private boolean hasAllData(CanFrame frame) {
        boolean all = true;
        for (Use use : uses) {
            all &= use.signal.isIn(frame);
        }
        all |= frame.dataLength() >= length && !frame.isRemote();
        if (!all) {
            malformed.reportOnceASecond();
        }
        return all;
    }

    private void forgetValues() {
        for (Use use : uses) {
            use.target.accept(Double.NaN);
        }
    }
}
