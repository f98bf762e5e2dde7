package io.canticle.car.messages;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.dbc.DbcMessage;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Silence;
import java.time.Duration;
import java.util.List;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** A received message with a timeout. A critical one blocks driving while it is silent, and any other is reported. */
public final class WatchedMessage {
    private static final long FIRST_FRAME_NS = 1_000_000_000;

    private final ModuleContext context;
    private final ReceivedMessage receiver;
    private final long timeoutNs;
    private final @Nullable Silence silence;
    private final @Nullable Event silent;
    private boolean begun;
    private boolean reported;
    private long deadlineNs;

    /** How a message is expected to come. A period of zero is unknown. */
    public record Timing(Duration period, Duration timeout, boolean critical) {}

    /** {@code afterFrame} runs after each frame, whether that was sound or not. */
    public WatchedMessage(
            ModuleContext context,
            DbcMessage message,
            @Nullable Protection protection,
            List<ReceivedMessage.Use> uses,
            Timing timing,
            Runnable afterFrame) {
        this.context = context;
        timeoutNs = timing.timeout.toNanos();
        String text = message.name() + " is silent";
        silence = timing.critical ? context.silence(text, timing.timeout) : null;
        silent = timing.critical ? null : context.fault(text);
        receiver =
                new ReceivedMessage(context, message, protection, uses, timing.period, timing.timeout, timing.critical);
        ReceivedMessage.listen(context.bus(), message, timing.period, frame -> {
            onFrame(frame);
            afterFrame.run();
        });
    }

    /** A use of the signal that reports it by name when it is out of range. */
    public static ReceivedMessage.Use use(ModuleContext context, Signal signal, DoubleConsumer target) {
        return new ReceivedMessage.Use(
                signal.bits(),
                target,
                context.fault(signal.message().name() + "." + signal.name() + " is outside its range in the DBC"));
    }

    private void onFrame(CanFrame frame) {
        if (receiver.receive(frame)) {
            begun = true;
            reported = false;
            deadlineNs = context.nowNs() + timeoutNs;
            if (silence != null) {
                silence.heard();
            }
        }
    }

    /** Call it on each tick. */
    public void check() {
        if (!begun) {
            begun = true;
            deadlineNs = context.nowNs() + Math.max(timeoutNs, FIRST_FRAME_NS);
        }
        if (silent != null && !reported && context.nowNs() > deadlineNs) {
            reported = true;
            silent.report();
        }
    }

    public boolean isBlocking() {
        return silence != null && silence.isSilent();
    }

    public boolean isSilent() {
        return reported || isBlocking();
    }
}
