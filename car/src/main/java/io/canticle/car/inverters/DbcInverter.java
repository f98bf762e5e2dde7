package io.canticle.car.inverters;

import static java.util.Objects.requireNonNull;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.car.messages.DbcReceiver;
import io.canticle.car.messages.InverterLayout;
import io.canticle.car.messages.MessageKeys;
import io.canticle.car.messages.ProtectionKeys;
import io.canticle.car.messages.ScaledSignal;
import io.canticle.car.messages.Signal;
import io.canticle.car.messages.StatusLayout;
import io.canticle.car.messages.StatusReceiver;
import io.canticle.car.messages.SwitchSignal;
import io.canticle.dbc.DbcMessage;
import io.canticle.module.DriveState;
import io.canticle.module.Interlock;
import io.canticle.module.ModuleContext;
import io.canticle.module.ModuleTask;
import io.canticle.module.Outbox;
import io.canticle.module.Role;
import io.canticle.module.Settings;
import io.canticle.module.TorqueGate;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** Any inverter that a DBC describes. Its torque and its enable come only from the gate. */
@SuppressWarnings("NullAway.Init")
public final class DbcInverter implements VehicleModule, DbcReceiver {
    private static final long ENABLES_WITHIN_NS = 1_000_000_000;

    /** Clearing faults can start a motor, so it ends well before the shortest buzzer time. */
    private static final long CLEARS_FOR_NS = 500_000_000;

    private final List<Outbox> commands = new ArrayList<>();
    private final List<DbcMessage> messages = new ArrayList<>();
    private final List<Runnable> faultChecks = new ArrayList<>();
    private ModuleContext context;
    private InverterLayout layout;
    private TorqueGate gate;
    private TorqueGate.Motor motor;
    private StatusReceiver status;
    private Interlock notEnabled;
    private Value torqueOut;
    private Value errorsOut;
    private @Nullable Value fullTorqueOut;
    private boolean mayBrake;
    private boolean saysEnabled;
    private boolean enabling;
    private boolean running;
    private int errors;
    private long heldBackNs;
    private long beforeBuzzerNs;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        gate = context.inverter();
        Settings settings = context.settings();
        layout = new InverterLayout(settings);
        Duration period = settings.duration("period", "10 ms", "1 ms", "20 ms");
        Duration timeout = settings.duration("timeout", "100 ms", "50 ms", "500 ms");
        ScaledSignal speed = requireNonNull(layout.status.readings.get("speed"));
        MessageKeys.requireTwoPeriods(
                speed.signal().message(),
                settings,
                layout.status.period(speed.signal().message()),
                timeout);
        if (speed.scale() < 0) {
            throw settings.error("speed", "the scale must be above 0; for a motor that turns backwards, set reversed");
        }
        mayBrake = canBrake(speed, settings);
        if (layout.reversed) {
            layout.status.readings.put(
                    "speed", new ScaledSignal(speed.signal(), -speed.scale(), -speed.offset(), speed.unit()));
        }
        status = new StatusReceiver(context, layout.status, timeout, this::watch, () -> {});
        motor = gate.motor(requireNonNull(status.values.get("speed")), layout.fullTorqueNm);
        notEnabled = context.interlock("did not enable, or has disabled itself");
        torqueOut = context.publish("torque", "%", period);
        errorsOut = context.publish("errors", "", period);
        fullTorqueOut = layout.fullTorqueNm > 0 ? context.publish("full_torque", "Nm", period) : null;
        ModuleTask task = context.bus().every(period, "torque", this::step);
        layout.commands().stream()
                .map(Signal::message)
                .distinct()
                .forEach(message -> task.sends(addCommand(message, period)));
        for (String name :
                settings.has("constants") ? settings.table("constants").keys() : List.<String>of()) {
            setConstant(settings.table("constants"), name);
        }
    }

    /** Braking takes a signal for it, and a speed that shows when the motor turns backwards. */
    private boolean canBrake(ScaledSignal speed, Settings settings) {
        boolean signed = speed.toValue(speed.signal().lowest()) < 0;
        boolean can =
                signed && (layout.regeneration != null || layout.torque.signal().lowest() <= -layout.torque.full());
        context.onceSetUp(peers -> {
            if (!can
                    && peers.stream()
                            .anyMatch(peer -> peer.role() == Role.PEDALS
                                    && peer.settings().has("regeneration"))) {
                settings.warn(
                        signed ? "torque" : "speed", "this signal cannot be negative, so there is no regeneration");
            }
        });
        return can;
    }

    /**
     * With high voltage off an inverter may have faults, so they count only in drive. An unknown number changes
     * nothing.
     */
    private DoubleConsumer watch(StatusLayout.Flag flag) {
        double[] last = {Double.NaN};
        if (flag.equals(layout.status.on)) {
            return number -> saysEnabled =
                    Double.isNaN(number) ? saysEnabled : flag.criterion().holds(number);
        }
        boolean required = layout.status.required.contains(flag);
        Interlock interlock = context.interlock(
                required
                        ? flag.signal().name() + " is not as required"
                        : "reports an error in " + flag.signal().name());
        faultChecks.add(() -> {
            boolean wrong = !Double.isNaN(last[0]) && flag.criterion().holds(last[0]) != required;
            errors += wrong ? 1 : 0;
            interlock.set(wrong && (required || gate.isIn(DriveState.DRIVE)), last[0]);
        });
        return number -> last[0] = Double.isNaN(number) ? last[0] : number;
    }

    private Outbox addCommand(DbcMessage message, Duration period) {
        Protection protection = layout.status.protection(message);
        BitSet written = protection == null ? new BitSet() : protection.bits();
        layout.commands().stream()
                .filter(signal -> signal.message().equals(message))
                .forEach(signal -> written.or(signal.bits().place().bits()));
        ProtectionKeys.warnOfConstants(message, written, context.settings(), "torque");
        Outbox outbox = context.bus()
                .outbox(message.name(), message.newFrameOfItsKind())
                .sentEvery(period)
                .protectedBy(protection);
        if (isOnlyForBraking(message) && layout.commands().stream().anyMatch(this::isSwitchOfATorqueMessage)) {
            throw context.settings()
                    .error(
                            "regeneration",
                            "with a message of its own for this, enable and clear_faults need a third, since only one"
                                    + " of the two is sent at a time");
        }
        if (!isOnlyForBraking(message)) {
            outbox.safeState(frame -> fill(message, frame, 0, false, false));
        }
        messages.add(message);
        commands.add(
                message.equals(layout.torque.signal().message()) || isOnlyForBraking(message)
                        ? outbox.commandsTorque()
                        : outbox);
        return outbox;
    }

    private boolean isSwitchOfATorqueMessage(Signal signal) {
        List<Signal> torques = layout.commands().subList(0, 2);
        return !torques.contains(signal)
                && torques.stream().anyMatch(torque -> torque.message().equals(signal.message()));
    }

    private boolean isOnlyForBraking(DbcMessage message) {
        return layout.regeneration != null
                && message.equals(layout.regeneration.signal().message())
                && !message.equals(layout.torque.signal().message());
    }

    private void setConstant(Settings table, String name) {
        Signal signal = table.parsed(name, null, _ -> layout.status.find(name));
        if (!messages.contains(signal.message()) || layout.commands().contains(signal)) {
            throw table.error(name, "give another signal of a message that carries a command");
        }
        table.parsed(name, null, _ -> signal.writer(table.anyValue(name)))
                .accept(commands.get(messages.indexOf(signal.message())).frame());
    }

    private void step() {
        status.check();
        errors = 0;
        for (int i = 0; i < faultChecks.size(); i++) {
            faultChecks.get(i).run();
        }
        boolean isOn = layout.status.on == null || saysEnabled;
        heldBackNs = enabling ? heldBackNs : context.nowNs();
        boolean failed = !isOn && (running || context.nowNs() - heldBackNs > ENABLES_WITHIN_NS);
        notEnabled.set(gate.isIn(DriveState.DRIVE) && errors == 0 && failed);
        enabling = gate.mayEnable();
        running = enabling && isOn;
        gate.setReady(running);
        double percent = Math.max(motor.percent(), mayBrake ? -100 : 0);
        beforeBuzzerNs = gate.isIn(DriveState.BUZZER) ? beforeBuzzerNs : context.nowNs();
        boolean clearing =
                errors > 0 && gate.isIn(DriveState.BUZZER) && context.nowNs() - beforeBuzzerNs <= CLEARS_FOR_NS;
        send(percent, clearing);
        torqueOut.set(percent);
        errorsOut.set(status.isSilent() ? Double.NaN : errors);
        if (fullTorqueOut != null) {
            fullTorqueOut.set(layout.fullTorqueNm);
        }
    }

    /**
     * Where braking has a message of its own, the last command selects the inverter's mode, so only one of the two is
     * sent.
     */
    private void send(double percent, boolean clearing) {
        boolean brakesApart = percent < 0
                && layout.regeneration != null
                && isOnlyForBraking(layout.regeneration.signal().message());
        for (int i = 0; i < messages.size(); i++) {
            DbcMessage message = messages.get(i);
            if (isOnlyForBraking(message) ? brakesApart : !(brakesApart && i == 0)) {
                fill(message, commands.get(i).frame(), percent, enabling, clearing);
                commands.get(i).send();
            }
        }
    }

    private void fill(DbcMessage message, CanFrame frame, double percent, boolean enable, boolean clear) {
        InverterLayout.TorqueSignal braking = layout.regeneration;
        if (message.equals(layout.torque.signal().message())) {
            layout.torque.write(frame, (layout.reversed ? -1 : 1) * (braking == null ? percent : Math.max(percent, 0)));
        }
        if (braking != null && message.equals(braking.signal().message())) {
            braking.write(frame, Math.max(-percent, 0));
        }
        write(layout.enable, message, frame, enable);
        write(layout.clearFaults, message, frame, clear);
    }

    private static void write(@Nullable SwitchSignal signal, DbcMessage message, CanFrame frame, boolean on) {
        if (signal != null && message.equals(signal.signal().message())) {
            signal.write(frame, on);
        }
    }

    @Override
    public void safeState() {
        torqueOut.set(0);
    }

    @Override
    public List<Layout> layouts() {
        return status.layouts();
    }

    /** 0 if the inverter is healthy, 1 if it is silent, and 2 if it reports errors. */
    @Override
    public int status() {
        return status.isSilent() ? 1 : errors > 0 ? 2 : 0;
    }
}
