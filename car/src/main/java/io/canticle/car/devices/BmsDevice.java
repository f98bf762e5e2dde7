package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.car.messages.BmsLayout;
import io.canticle.car.messages.ScaledSignal;
import io.canticle.car.messages.Signal;
import io.canticle.dbc.DbcMessage;
import io.canticle.module.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The BMS that a {@code bms} table describes. Its relay closes a second after it is asked, or after power-up if it
 * takes no requests. It is built from the same table as the module, so it cannot show that the table is right for a
 * real BMS.
 */
public final class BmsDevice extends Device {
    private static final int PRECHARGE_MS = 1000;
    private static final int REQUEST_LAPSES_MS = 500;
    private static final int USUAL_PERIOD_MS = 50;
    private static final int MAX_TRIED = 256;
    private static final double DISCHARGE_AMPS = 250;
    private static final double CHARGE_AMPS = 60;
    private static final double CELSIUS = 32;

    private final BmsLayout layout;
    private final Status[] statuses;
    private final @Nullable AtomicBoolean requestLine;
    private final @Nullable AtomicBoolean highVoltageLine;
    private final boolean onIsHigh;
    private final Protection.@Nullable Receiver requests;
    private long askedMs = -REQUEST_LAPSES_MS;
    private int closingForMs;

    public BmsDevice(DeviceWiring wiring) {
        super(wiring, 16);
        Settings settings = wiring.settings();
        layout = new BmsLayout(settings);
        statuses = layout.messages().stream().map(Status::new).toArray(Status[]::new);
        requestLine = line(wiring, "request_gpio");
        highVoltageLine = line(wiring, "high_voltage_gpio");
        onIsHigh = highVoltageLine == null
                || settings.text("high_voltage_on", "high").equals("high");
        Protection protection = layout.request == null
                ? null
                : layout.protection(layout.request.signal().message());
        requests = protection == null ? null : protection.receiver(Byte.MAX_VALUE);
    }

    private static @Nullable AtomicBoolean line(DeviceWiring wiring, String key) {
        return wiring.settings().has(key)
                ? wiring.lines().apply(wiring.settings().integer(key, null, 0, 1023))
                : null;
    }

    /** Any request to open is obeyed, and one to close only if its checksum is right and its counter has moved. */
    @Override
    boolean knowsFd() {
        return true;
    }

    @Override
    void onFrame(CanFrame received) {
        BmsLayout.RelayRequest request = layout.request;
        if (request != null && received.id() == request.signal().message().id()) {
            Protection.Result result = requests == null ? Protection.Result.SOUND : requests.check(received);
            if (request.signal().bits().get(received) != request.signal().bits().nearest(request.close())) {
                askedMs = nowMs - REQUEST_LAPSES_MS;
            } else if (result != Protection.Result.CORRUPT && result != Protection.Result.REPEATED) {
                askedMs = nowMs;
            }
        }
    }

    @Override
    void step() {
        boolean asked = (requestLine == null || requestLine.get())
                && (layout.request == null || nowMs - askedMs < REQUEST_LAPSES_MS);
        closingForMs = asked && !failing && physics.charge > 0 ? Math.min(closingForMs + 1, PRECHARGE_MS) : 0;
        physics.highVoltage = closingForMs == PRECHARGE_MS;
        if (highVoltageLine != null) {
            highVoltageLine.set(physics.highVoltage == onIsHigh);
        }
        for (int i = 0; i < statuses.length; i++) {
            if (node.clock.isDue(statuses[i].periodMs, 5)) {
                statuses[i].send();
            }
        }
    }

    private double measure(BmsLayout.Quantity quantity) {
        return switch (quantity) {
            case VOLTAGE -> physics.terminalVolts();
            case CURRENT -> physics.amps;
            case CHARGE -> 100 * physics.charge;
            case DISCHARGE_LIMIT -> DISCHARGE_AMPS;
            case CHARGE_LIMIT -> CHARGE_AMPS;
            case TEMPERATURE -> CELSIUS;
        };
    }

    private final class Status {
        final long periodMs;

        /** For each page, its flags with and without high voltage, and with and without a fault. */
        private final CanFrame[][] flagged;

        private int page;

        private final BmsLayout.Quantity[] quantities;
        private final ScaledSignal[] readings;
        private final Protection.@Nullable Sender sender;

        Status(DbcMessage message) {
            periodMs = layout.period(message).isZero()
                    ? USUAL_PERIOD_MS
                    : Math.max(layout.period(message).toMillis(), 1);
            quantities = layout.readings.entrySet().stream()
                    .filter(entry -> entry.getValue().signal().message().equals(message))
                    .map(Map.Entry::getKey)
                    .toArray(BmsLayout.Quantity[]::new);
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
        private CanFrame frameFor(DbcMessage message, CanFrame empty, boolean highVoltage, boolean fault) {
            CanFrame first = new CanFrame();
            first.copyFrom(empty);
            Predicate<BmsLayout.Flag> raised = flag ->
                    flag.equals(layout.highVoltage) ? highVoltage : fault && flag.equals(layout.faults.getFirst());
            for (BmsLayout.Flag flag : layout.flags()) {
                List<BmsLayout.Flag> sharing = layout.flags().stream()
                        .filter(other -> other.signal().equals(flag.signal()))
                        .toList();
                DoubleStream examples = sharing.stream()
                        .mapToDouble(other -> other.criterion().example(other.signal(), raised.test(other)));
                double value = DoubleStream.concat(
                                examples, IntStream.range(0, MAX_TRIED).asDoubleStream())
                        .filter(tried -> sharing.stream()
                                .allMatch(other -> other.criterion().holds(tried) == raised.test(other)))
                        .findFirst()
                        .orElse(flag.criterion().example(flag.signal(), raised.test(flag)));
                if (flag.signal().message().equals(message)
                        && flag.signal().bits().isIn(first)) {
                    flag.signal().bits().set(first, value);
                }
            }
            return first;
        }

        void send() {
            page = (page + 1) % flagged.length;
            frame.copyFrom(flagged[page][(physics.highVoltage ? 2 : 0) + (failing ? 1 : 0)]);
            for (int i = 0; i < readings.length; i++) {
                Signal signal = readings[i].signal();
                double value = (measure(quantities[i]) - readings[i].offset()) / readings[i].scale();
                if (signal.bits().isIn(frame)) {
                    signal.bits().set(frame, Math.clamp(value, signal.lowest(), signal.highest()));
                }
            }
            if (sender != null) {
                sender.protect(frame);
            }
            BmsDevice.this.send();
        }
    }
}
