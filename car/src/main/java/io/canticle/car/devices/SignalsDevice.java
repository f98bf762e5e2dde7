package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.car.messages.IncomingMessage;
import io.canticle.car.messages.ScaledSignal;
import io.canticle.car.messages.Signal;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongToDoubleFunction;
import org.agrona.collections.LongHashSet;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for the node that sends a {@code signals} module's messages, such as a dashboard or a pedal box. Each
 * signal has the value that is wanted of it, or else its start value. One that it cannot hold becomes the nearest that
 * it can, as from a broken sensor.
 */
public final class SignalsDevice extends Device {
    private final Sender[] senders;
    private final LongHashSet sentByOthers;

    /** The function gives what is wanted of a value by the time in nanoseconds, or NaN. */
    public SignalsDevice(
            DeviceWiring wiring,
            List<IncomingMessage> messages,
            Function<String, LongToDoubleFunction> wanted,
            LongHashSet sentByOthers) {
        super(wiring, 16);
        this.sentByOthers = sentByOthers;
        senders = messages.stream().map(message -> new Sender(message, wanted)).toArray(Sender[]::new);
    }

    @Override
    void onFrame(CanFrame received) {}

    @Override
    void step() {
        for (Sender sender : senders) {
            if (node.clock.isDue(sender.periodMs, 2) && !sentByOthers.contains(sender.pages[0].rank())) {
                sender.send();
            }
        }
    }

    private final class Sender {
        final long periodMs;
        final CanFrame[] pages;
        private final ScaledSignal[] signals;
        private final LongToDoubleFunction[] sources;
        private final Protection.@Nullable Sender protector;
        private int page;

        Sender(IncomingMessage message, Function<String, LongToDoubleFunction> wanted) {
            periodMs = Math.max(message.period().toMillis(), 1);
            pages = message.layout().message().newPages().toArray(CanFrame[]::new);
            signals = message.values().values().toArray(ScaledSignal[]::new);
            sources = message.values().keySet().stream().map(wanted).toArray(LongToDoubleFunction[]::new);
            Protection protection = message.layout().protection();
            protector = protection == null ? null : protection.sender();
        }

        void send() {
            page = (page + 1) % pages.length;
            frame.copyFrom(pages[page]);

            for (int i = 0; i < signals.length; i++) {
                Signal signal = signals[i].signal();
                double wanted =
                        (sources[i].applyAsDouble(1_000_000 * nowMs) - signals[i].offset()) / signals[i].scale();
                if (signal.bits().isIn(frame)) {
                    signal.bits()
                            .set(
                                    frame,
                                    Double.isNaN(wanted)
                                            ? Math.clamp(signal.bits().get(frame), signal.lowest(), signal.highest())
                                            : wanted);
                }
            }
            if (protector != null) {
                protector.protect(frame);
            }
            SignalsDevice.this.send();
        }
    }
}
