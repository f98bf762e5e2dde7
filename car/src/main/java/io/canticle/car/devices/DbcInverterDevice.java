package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.car.messages.InverterLayout;
import io.canticle.car.messages.Signal;
import io.canticle.car.messages.SwitchSignal;
import io.canticle.dbc.DbcMessage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The inverter that an {@code inverter} table describes. It gives torque only with high voltage, the enable line, its
 * enable signal, and commands that keep coming. It is built from the same table as the module, so it cannot show that
 * the table is right for a real inverter.
 */
public final class DbcInverterDevice extends InverterDevice {
    private static final int ENABLES_IN_MS = 30;
    private static final int BOOTS_IN_MS = 200;
    private static final double USUAL_FULL_TORQUE_NM = 130;

    private final InverterLayout layout;
    private final StatusSender[] statuses;
    private final ToDoubleFunction<String> measure = this::measure;
    private final AtomicBoolean enableLine;
    private final DbcMessage[] commands;
    private final Protection.@Nullable Receiver[] receivers;
    private final long timeoutMs;
    private double share;
    private boolean enable;
    private long commandedMs;
    private long enabledMs;
    private long bootedMs;
    private int onForMs;

    public DbcInverterDevice(DeviceWiring wiring) {
        super(wiring, 16, 1);
        layout = new InverterLayout(wiring.settings());
        statuses = StatusSender.allOf(layout.status);
        enableLine = wiring.enable();
        timeoutMs = layout.commandTimeout.toMillis();
        commands = layout.commands().stream().map(Signal::message).distinct().toArray(DbcMessage[]::new);
        receivers = new Protection.Receiver[commands.length];
        for (int i = 0; i < commands.length; i++) {
            Protection protection = layout.status.protection(commands[i]);
            receivers[i] = protection == null ? null : protection.receiver(Byte.MAX_VALUE);
        }
    }

    @Override
    boolean knowsFd() {
        return true;
    }

    @Override
    public void reset() {
        bootedMs = nowMs + BOOTS_IN_MS;
        share = 0;
        enable = false;
    }

    @Override
    void onFrame(CanFrame received) {
        for (int i = 0; i < commands.length && nowMs >= bootedMs; i++) {
            if (received.id() == commands[i].id()
                    && received.isExtended() == commands[i].isExtended()
                    && received.dataLength() >= commands[i].length()) {
                Protection.Receiver receiver = receivers[i];
                Protection.Result result = receiver == null ? Protection.Result.SOUND : receiver.check(received);
                if (result != Protection.Result.CORRUPT && result != Protection.Result.REPEATED) {
                    obey(commands[i], received);
                }
            }
        }
    }

    private void obey(DbcMessage message, CanFrame command) {
        InverterLayout.TorqueSignal braking = layout.regeneration;
        boolean drives = message.equals(layout.torque.signal().message());
        boolean brakes = braking != null && message.equals(braking.signal().message());
        if (drives || brakes) {
            commandedMs = nowMs;
            share = (drives
                            ? (layout.reversed ? -1 : 1)
                                    * layout.torque.signal().bits().get(command)
                                    / layout.torque.full()
                            : 0)
                    - (braking != null && brakes ? braking.signal().bits().get(command) / braking.full() : 0);
        }
        SwitchSignal signal = layout.enable;
        if (signal == null || message.equals(signal.signal().message())) {
            enable = signal == null || signal.isOnIn(command, false);
            enabledMs = nowMs;
        }
    }

    @Override
    void step() {
        boolean commanded = nowMs - Math.min(commandedMs, enabledMs) <= timeoutMs;
        boolean mayBeOn = commanded && enable && enableLine.get() && physics.highVoltage && !failing;
        onForMs = mayBeOn ? Math.min(onForMs + 1, ENABLES_IN_MS) : 0;
        for (int i = 0; i < statuses.length && nowMs >= bootedMs; i++) {
            statuses[i].sendIfDue(this, onForMs == ENABLES_IN_MS, failing || !physics.highVoltage, measure);
        }
    }

    private double measure(String quantity) {
        return switch (quantity) {
            case "speed" -> (layout.reversed ? -1 : 1) * wheels[0].rpm();
            case "voltage" -> physics.busVolts;
            case "current" -> physics.highVoltage ? watts() / physics.busVolts : 0;
            case "temperature" -> 41;
            default -> 55;
        };
    }

    @Override
    public double torque() {
        return onForMs < ENABLES_IN_MS || (share > 0 && wheels[0].rpm() >= Physics.TOP_RPM) ? 0 : share;
    }

    @Override
    public double watts() {
        double fullNm = layout.fullTorqueNm > 0 ? layout.fullTorqueNm : USUAL_FULL_TORQUE_NM;
        return wattsAt(torque() * fullNm * wheels[0].rpm() * Math.TAU / 60, torque());
    }
}
