package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.car.messages.ScaledSignal;
import io.canticle.car.messages.Signal;
import io.canticle.car.messages.StatusLayout;
import io.canticle.dbc.DbcMessage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.LongToDoubleFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sends one message of a simulated device that a {@link StatusLayout} describes. */
final class StatusSender {
    private static final int USUAL_PERIOD_MS = 50;
    private static final int MAX_TRIED = 256;

    private final StatusLayout layout;
    private final long periodMs;

    /** For each page, its flags while the device is on and off, and with and without a fault. */
    private final CanFrame[][] flagged;

    private int page;

    private final String[] quantities;
    private final ScaledSignal[] readings;
    private final Protection.@Nullable Sender sender;

    static StatusSender[] allOf(StatusLayout layout) {
        return layout.messages().stream()
                .map(message -> new StatusSender(layout, message))
                .toArray(StatusSender[]::new);
    }

    private StatusSender(StatusLayout layout, DbcMessage message) {
        this.layout = layout;
        periodMs = layout.period(message).isZero()
                ? USUAL_PERIOD_MS
                : Math.max(layout.period(message).toMillis(), 1);
        quantities = layout.readings.entrySet().stream()
                .filter(entry -> entry.getValue().signal().message().equals(message))
                .map(Map.Entry::getKey)
                .toArray(String[]::new);
        readings = Arrays.stream(quantities).map(layout.readings::get).toArray(ScaledSignal[]::new);
        Protection protection = layout.protection(message);
        sender = protection == null ? null : protection.sender();
        flagged = pagesOf(message).stream()
                .map(empty -> IntStream.range(0, 4)
                        .mapToObj(state -> frameFor(message, empty, state / 2 == 1, state % 2 == 1))
                        .toArray(CanFrame[]::new))
                .toArray(CanFrame[][]::new);
    }

    /** A frame for each page that has a signal of the table. They are sent in turn. */
    private List<CanFrame> pagesOf(DbcMessage message) {
        List<CanFrame> pages = new ArrayList<>();
        for (Signal signal : layout.signals()) {
            if (signal.message().equals(message)
                    && signal.bits().isMultiplexed()
                    && pages.stream().noneMatch(signal.bits()::isIn)) {
                pages.add(message.newFrameOfItsKind());
                signal.bits().set(pages.getLast(), Double.NaN);
            }
        }
        return pages.isEmpty() ? List.of(message.newFrameOfItsKind()) : pages;
    }

    /**
     * Several flags may share a signal, so it looks for a value that suits them all. Only the first fault is
     * raised.
     */
    private CanFrame frameFor(DbcMessage message, CanFrame empty, boolean on, boolean fault) {
        CanFrame first = new CanFrame();
        first.copyFrom(empty);
        Predicate<StatusLayout.Flag> raised = flag -> flag.equals(layout.on)
                ? on
                : layout.required.contains(flag) || (fault && flag.equals(layout.faults.getFirst()));
        for (StatusLayout.Flag flag : layout.flags()) {
            List<StatusLayout.Flag> sharing = layout.flags().stream()
                    .filter(other -> other.signal().equals(flag.signal()))
                    .toList();
            DoubleStream examples = sharing.stream()
                    .mapToDouble(other -> other.criterion().example(other.signal(), raised.test(other)));
            double value = DoubleStream.concat(
                            examples, IntStream.range(0, MAX_TRIED).asDoubleStream())
                    .filter(tried ->
                            sharing.stream().allMatch(other -> other.criterion().holds(tried) == raised.test(other)))
                    .findFirst()
                    .orElse(flag.criterion().example(flag.signal(), raised.test(flag)));
            if (flag.signal().message().equals(message) && flag.signal().bits().isIn(first)) {
                flag.signal().bits().set(first, value);
            }
        }
        return first;
    }

    /** The quantities are measured by their keys. */
    void sendIfDue(Device device, boolean on, boolean fault, ToDoubleFunction<String> measure) {
        if (!device.node.clock.isDue(periodMs, 5)) {
            return;
        }
        CanFrame frame = device.frame;
        page = (page + 1) % flagged.length;
        frame.copyFrom(flagged[page][(on ? 2 : 0) + (fault ? 1 : 0)]);
        for (int i = 0; i < readings.length; i++) {
            Signal signal = readings[i].signal();
            LongToDoubleFunction source = device.wantedReadings.get(quantities[i]);
            double wanted = source == null ? Double.NaN : source.applyAsDouble(1_000_000 * device.nowMs);
            double value =
                    ((Double.isNaN(wanted) ? measure.applyAsDouble(quantities[i]) : wanted) - readings[i].offset())
                            / readings[i].scale();
            if (signal.bits().isIn(frame)) {
                signal.bits().set(frame, Math.clamp(value, signal.lowest(), signal.highest()));
            }
        }
        if (sender != null) {
            sender.protect(frame);
        }
        device.send();
    }
}
