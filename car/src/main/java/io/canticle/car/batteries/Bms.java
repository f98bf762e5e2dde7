package io.canticle.car.batteries;

import io.canticle.can.Protection;
import io.canticle.car.messages.BmsLayout;
import io.canticle.car.messages.Criterion;
import io.canticle.car.messages.DbcReceiver;
import io.canticle.car.messages.MessageKeys;
import io.canticle.car.messages.ProtectionKeys;
import io.canticle.car.messages.ReceivedMessage;
import io.canticle.car.support.Names;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.module.Interlock;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Role;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** Any BMS that a DBC describes: says whether high voltage is on, blocks on its faults, and may ask for its relay. */
@SuppressWarnings("NullAway.Init")
public final class Bms implements VehicleModule, DbcReceiver {
    private static final Duration USUAL_REQUEST_PERIOD = Duration.ofMillis(50);
    private static final Duration LONGEST_REQUEST_PERIOD = Duration.ofMillis(100);

    /** A value from a message that is too slow to be critical lasts this many of its periods. */
    private static final int PERIODS_OF_A_SLOW_VALUE = 3;

    private final List<ReceivedMessage> messages = new ArrayList<>();
    private ModuleContext context;
    private Value highVoltageOut;

    /** Each gives 1, 0, or NaN for unknown. High voltage is on when all give 1. */
    private final List<DoubleSupplier> highVoltageSources = new ArrayList<>();

    private BmsLayout.@Nullable Flag highVoltageSignal;
    private double highVoltageFlag = Double.NaN;

    private final List<Interlock> faults = new ArrayList<>();
    private HighVoltageRequest[] requests = {};
    private @Nullable GpioOutput line;
    private boolean closing;
    private boolean hadHighVoltage;

    /** Set if high voltage or the BMS failed while the relay was wanted. It lasts until nobody wants that any more. */
    private boolean lost;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        context.role(Role.BATTERY);
        Settings settings = context.settings();
        BmsLayout layout = new BmsLayout(settings);
        Duration timeout = settings.duration("timeout", "300 ms", "50 ms", "500 ms");
        highVoltageOut = context.publish("high_voltage", "", context.tick());
        highVoltageSignal = layout.highVoltage;
        if (layout.highVoltage != null) {
            highVoltageSources.add(() -> highVoltageFlag);
        }
        if (settings.has("high_voltage_gpio")) {
            highVoltageSources.add(fromLine(settings));
        }
        layout.highVoltageValues.forEach(table -> highVoltageSources.add(fromValue(table)));
        layout.messages().forEach(message -> receive(layout, message, timeout));
        if (settings.has("period") && layout.messages().stream().allMatch(message -> message.cycleUs() > 0)) {
            settings.warn(
                    "period", "this has no effect, since the DBC gives each message a cycle time; correct it there");
        }
        if (messages.stream().noneMatch(ReceivedMessage::isBlocking)) {
            throw settings.error("name a signal that comes at least twice in the timeout, such as voltage,"
                    + " or the BMS's silence cannot be told");
        }
        context.bus().every(context.tick(), "state", this::step);
        line = settings.has("request_gpio") ? context.guardedOutput("request_gpio") : null;
        if (layout.request != null) {
            sendRequests(layout, layout.request);
        }
        if (line != null || layout.request != null) {
            requests = HighVoltageRequest.served(context);
            if (requests.length == 0) {
                throw settings.error("serves", "name a module, or the relay would never close");
            }
        }
    }

    /** The line is pulled to "off", so that a broken wire is no high voltage. */
    private DoubleSupplier fromLine(Settings settings) {
        boolean onIsHigh = settings.choice("high_voltage_on", "high", List.of("high", "low"))
                .equals("high");
        GpioInput input = context.input("high_voltage_gpio", !onIsHigh);
        return () -> input.isHigh() == onIsHigh ? 1 : 0;
    }

    private DoubleSupplier fromValue(Settings table) {
        Criterion.requireIn(table);
        Criterion[] onceKnown = new Criterion[1];
        Value value = context.read(
                table.text("value", null), table, "value", read -> onceKnown[0] = Criterion.of(table, read));
        return () -> toFlag(onceKnown[0], value.get());
    }

    private static double toFlag(Criterion criterion, double number) {
        return Double.isNaN(number) ? Double.NaN : criterion.holds(number) ? 1 : 0;
    }

    private void receive(BmsLayout layout, DbcMessage message, Duration timeout) {
        Duration period = layout.period(message);
        boolean critical = period.multipliedBy(2).compareTo(timeout) <= 0;
        Duration maxAge = critical ? timeout : period.multipliedBy(PERIODS_OF_A_SLOW_VALUE);
        ReceivedMessage received = new ReceivedMessage(
                        context,
                        message,
                        layout.protection(message),
                        new ReceivedMessage.Timing(period, maxAge, critical))
                .watched()
                .afterEachFrame(this::publishHighVoltage);
        for (BmsLayout.Flag flag : layout.flags()) {
            if (flag.signal().message().equals(message)) {
                MessageKeys.requireTwoPeriods(message, context.settings(), period, timeout);
                received.need(
                        flag.signal(),
                        flag.equals(layout.highVoltage)
                                ? number -> highVoltageFlag = toFlag(flag.criterion(), number)
                                : watchFault(flag));
            }
        }
        layout.readings.forEach((quantity, reading) -> {
            if (reading.signal().message().equals(message)) {
                Value value = context.publish(Names.key(quantity), reading.unit(), maxAge);
                received.use(reading.signal(), number -> value.set(reading.toValue(number)));
            }
        });
        messages.add(received);
    }

    /** While the signal is unknown, the interlock stays as it was. */
    private DoubleConsumer watchFault(BmsLayout.Flag flag) {
        Interlock interlock =
                context.interlock("reports a fault in " + flag.signal().name());
        faults.add(interlock);
        return number -> {
            if (!Double.isNaN(number)) {
                interlock.set(flag.criterion().holds(number), number);
            }
        };
    }

    private void sendRequests(BmsLayout layout, BmsLayout.RelayRequest request) {
        DbcMessage message = request.signal().message();
        Duration period = MessageKeys.sendingPeriod(message, request.table(), context.tick(), USUAL_REQUEST_PERIOD);
        if (period.compareTo(LONGEST_REQUEST_PERIOD) > 0) {
            throw request.table().error("period", "the relay would open too late; give a period of 100 ms or less");
        }
        Protection protection = layout.protection(message);
        BitSet written = protection == null ? new BitSet() : protection.bits();
        written.or(request.signal().bits().place().bits());
        ProtectionKeys.warnOfConstants(message, written, context.settings(), "request");
        DbcSignal bits = request.signal().bits();
        Outbox outbox = context.bus()
                .outbox(message.name(), message.newFrameOfItsKind())
                .sentEvery(period)
                .protectedBy(protection)
                .safeState(frame -> bits.set(frame, request.open()));
        context.bus()
                .every(period, "request", () -> {
                    bits.set(outbox.frame(), closing && !context.isTripped() ? request.close() : request.open());
                    outbox.send();
                })
                .sends(outbox);
    }

    private void publishHighVoltage() {
        double all = isSilent() ? Double.NaN : 1;
        for (int i = 0; i < highVoltageSources.size(); i++) {
            all *= highVoltageSources.get(i).getAsDouble();
        }
        highVoltageOut.set(all);
    }

    private void step() {
        for (int i = 0; i < messages.size(); i++) {
            messages.get(i).check();
        }
        publishHighVoltage();
        boolean wanted = false;
        for (HighVoltageRequest request : requests) {
            wanted |= request.stands() && !context.isTripped();
        }
        boolean on = highVoltageOut.get() == 1;
        lost = wanted && (lost || isSilent() || hasFault() || (hadHighVoltage && !on));
        hadHighVoltage = wanted && on;
        closing = wanted && !lost;
        if (line != null) {
            line.set(closing);
        }
    }

    @Override
    public List<Layout> layouts() {
        return messages.stream().map(ReceivedMessage::layout).toList();
    }

    /** The condition for high voltage that is on a signal, if there is one. */
    public BmsLayout.@Nullable Flag highVoltageSignal() {
        return highVoltageSignal;
    }

    /** What that condition alone last gave: 1, 0, or NaN for unknown. */
    public double highVoltageBySignal() {
        return highVoltageFlag;
    }

    private boolean isSilent() {

        for (int i = 0; i < messages.size(); i++) {
            if (messages.get(i).isBlocking()) {
                return true;
            }
        }
        return false;
    }

    private boolean hasFault() {
        for (int i = 0; i < faults.size(); i++) {
            if (faults.get(i).isBlocking()) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void safeState() {
        closing = false;
    }

    /** 0 if the BMS is healthy, 1 if it is silent, and 2 if it reports a fault. */
    @Override
    public int status() {
        return isSilent() ? 1 : hasFault() ? 2 : 0;
    }
}
