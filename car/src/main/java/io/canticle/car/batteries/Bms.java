package io.canticle.car.batteries;

import io.canticle.can.Protection;
import io.canticle.car.controls.Cockpit;
import io.canticle.car.controls.Contact;
import io.canticle.car.controls.DriverInput;
import io.canticle.car.messages.BmsLayout;
import io.canticle.car.messages.Criterion;
import io.canticle.car.messages.DbcReceiver;
import io.canticle.car.messages.MessageKeys;
import io.canticle.car.messages.ProtectionKeys;
import io.canticle.car.messages.StatusLayout;
import io.canticle.car.messages.StatusReceiver;
import io.canticle.car.messages.SwitchSignal;
import io.canticle.car.messages.ValueCondition;
import io.canticle.dbc.DbcMessage;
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
public final class Bms implements VehicleModule, DbcReceiver, Cockpit {
    private static final Duration USUAL_REQUEST_PERIOD = Duration.ofMillis(50);
    private static final Duration LONGEST_REQUEST_PERIOD = Duration.ofMillis(100);

    private StatusReceiver status;
    private ModuleContext context;
    private Value highVoltageOut;

    /** Each gives 1, 0, or NaN for unknown. High voltage is on when all give 1. */
    private final List<DoubleSupplier> highVoltageSources = new ArrayList<>();

    private StatusLayout.@Nullable Flag highVoltageSignal;
    private double highVoltageFlag = Double.NaN;

    private final List<Interlock> faults = new ArrayList<>();
    private HighVoltageRequest[] requests = {};
    private @Nullable GpioOutput line;
    private @Nullable Contact contact;

    /** An inverter that is off measures nothing, so beside a share any other condition that fails settles it. */
    private final List<PrechargeShare> shares = new ArrayList<>();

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
        highVoltageSignal = layout.status.on;
        if (highVoltageSignal != null) {
            highVoltageSources.add(() -> highVoltageFlag);
        }
        if (Contact.isGiven(settings, "high_voltage")) {
            contact = new Contact(context, "high_voltage", "high_voltage_on");
            highVoltageSources.add(contact::read);
        }
        layout.highVoltageValues.forEach(table -> highVoltageSources.add(fromValue(table)));
        status = new StatusReceiver(
                context,
                layout.status,
                timeout,
                flag -> flag.equals(highVoltageSignal)
                        ? number -> highVoltageFlag = toFlag(flag.criterion(), number)
                        : watchFault(flag),
                this::publishHighVoltage);
        if (settings.has("period") && layout.status.messages().stream().allMatch(message -> message.cycleUs() > 0)) {
            settings.warn(
                    "period", "this has no effect, since the DBC gives each message a cycle time; correct it there");
        }
        if (!status.isSilent()) {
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

    private DoubleSupplier fromValue(Settings table) {
        if (!table.has("of")) {
            return new ValueCondition(context, table)::test;
        }
        shares.add(new PrechargeShare(context, table));
        return shares.getLast();
    }

    private static double toFlag(Criterion criterion, double number) {
        return Double.isNaN(number) ? Double.NaN : criterion.holds(number) ? 1 : 0;
    }

    /** While the signal is unknown, the interlock stays as it was. */
    private DoubleConsumer watchFault(StatusLayout.Flag flag) {
        Interlock interlock =
                context.interlock("reports a fault in " + flag.signal().name());
        faults.add(interlock);
        return number -> {
            if (!Double.isNaN(number)) {
                interlock.set(flag.criterion().holds(number), number);
            }
        };
    }

    private void sendRequests(BmsLayout layout, SwitchSignal request) {
        DbcMessage message = request.signal().message();
        Duration period = MessageKeys.sendingPeriod(message, request.table(), context.tick(), USUAL_REQUEST_PERIOD);
        if (period.compareTo(LONGEST_REQUEST_PERIOD) > 0) {
            throw request.table().error("period", "the relay would open too late; give a period of 100 ms or less");
        }
        Protection protection = layout.status.protection(message);
        BitSet written = protection == null ? new BitSet() : protection.bits();
        written.or(request.signal().bits().place().bits());
        ProtectionKeys.warnOfConstants(message, written, context.settings(), "request");
        if (request.looksSwapped()) {
            request.table()
                    .warn("close", "the DBC's labels say the opposite, so the relay may close when it should open");
        }
        Outbox outbox = context.bus()
                .outbox(message.name(), message.newFrameOfItsKind())
                .sentEvery(period)
                .protectedBy(protection)
                .safeState(frame -> request.write(frame, false));
        context.bus()
                .every(period, "request", () -> {
                    request.write(outbox.frame(), closing && !context.isTripped());
                    outbox.send();
                })
                .sends(outbox);
    }

    private void publishHighVoltage() {
        double all = 1;
        boolean fails = false;
        for (int i = 0; i < highVoltageSources.size(); i++) {
            double holds = highVoltageSources.get(i).getAsDouble();
            all *= holds;
            fails |= holds == 0;
        }
        highVoltageOut.set(status.isSilent() ? Double.NaN : fails && !shares.isEmpty() ? 0 : all);
        for (int i = 0; i < shares.size() && fails; i++) {
            shares.get(i).forget();
        }
    }

    private void step() {
        status.check();
        publishHighVoltage();
        boolean wanted = false;
        for (HighVoltageRequest request : requests) {
            wanted |= request.stands() && !context.isTripped();
        }
        boolean on = highVoltageOut.get() == 1;
        lost = wanted && (lost || status.isSilent() || hasFault() || (hadHighVoltage && !on));
        hadHighVoltage = wanted && on;
        closing = wanted && !lost;
        if (line != null) {
            line.set(closing);
        }
    }

    @Override
    public List<Layout> layouts() {
        return status.layouts();
    }

    /** The condition for high voltage that is on a signal, if there is one. */
    public StatusLayout.@Nullable Flag highVoltageSignal() {
        return highVoltageSignal;
    }

    /** What that condition alone last gave: 1, 0, or NaN for unknown. */
    public double highVoltageBySignal() {
        return highVoltageFlag;
    }

    @Override
    public List<DriverInput> driverInputs() {
        return contact == null || !context.settings().has("high_voltage_value")
                ? List.of()
                : List.of(contact.workedBy(DriverInput.Control.HIGH_VOLTAGE));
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
        return status.isSilent() ? 1 : hasFault() ? 2 : 0;
    }
}
