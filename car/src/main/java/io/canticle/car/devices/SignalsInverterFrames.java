package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.car.config.ModuleConfig;
import io.canticle.car.messages.Signal;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.module.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The commands of a {@code signals} module that stands for an inverter, decoded from its DBC. */
final class SignalsInverterFrames extends InverterFrames {
    /** The longest that the rule books let a command stand. */
    private static final int STANDS_MS = 500;

    /** One signal of a {@code send} table that follows a value. */
    private record Sent(Signal signal, String value, Settings keys, int periodMs) {}

    private record Torque(Signal signal, double scale, double offset) {}

    private final List<Torque> torques;
    private @Nullable Signal enable;
    private double enableValue;

    private SignalsInverterFrames(List<Sent> torques, List<Sent> all, String drive) {
        super(torques.size(), torques.stream().mapToInt(Sent::periodMs).max().orElseThrow());
        this.torques = torques.stream()
                .map(sent -> new Torque(sent.signal, sent.keys.number("scale", 1.0), sent.keys.number("offset", 0.0)))
                .toList();
        commandTimeoutMs = STANDS_MS;
        for (Sent sent : all) {
            if (sent.value.equals(drive + ".state") && sent.keys.has("map") && sent.periodMs <= periodMs) {
                Settings map = sent.keys.table("map");
                if (map.has("drive") || map.has("3")) {
                    enable = sent.signal;
                    enableValue = sent.signal.constant(map, map.has("drive") ? "drive" : "3");
                }
            }
        }
        hasEnable = enable != null;
    }

    /**
     * Torque is what carries the drive's torque, or else any torque. A display may show that too, so it counts only in
     * a module named {@code inverter}, or with a {@code blocked} value.
     */
    static Optional<InverterFrames> of(ModuleConfig module, String drive) {
        List<Sent> all = sentBy(module.settings());
        List<Sent> torques = all.stream()
                .filter(sent -> module.name().equals("inverter") || sent.keys.has("blocked"))
                .filter(sent ->
                        sent.value.endsWith("torque") && !sent.value.endsWith("full_torque") && !sent.keys.has("map"))
                .toList();
        List<Sent> ofTheDrive = torques.stream()
                .filter(sent -> sent.value.equals(drive + ".torque"))
                .toList();
        return torques.isEmpty()
                ? Optional.empty()
                : Optional.of(new SignalsInverterFrames(ofTheDrive.isEmpty() ? torques : ofTheDrive, all, drive));
    }

    private static List<Sent> sentBy(Settings module) {
        List<Sent> all = new ArrayList<>();
        for (Settings table : module.tables("send")) {
            DbcMessage message = module.dbc("dbc").message(table.text("message", null));
            int periodMs = millis(table, "period", message.cycleUs() + " us");
            Settings signals = table.has("signals") ? table.table("signals") : Settings.of(Map.of());
            for (String key : signals.keys()) {
                Settings keys = signals.isTable(key)
                        ? signals.table(key)
                        : Settings.of(Map.of("value", signals.anyValue(key).toString()));
                all.add(new Sent(new Signal(message, message.signal(key)), keys.text("value", ""), keys, periodMs));
            }
        }
        return all;
    }

    @Override
    public void onWire(CanFrame frame, long nowMs) {
        for (int motor = 0; motor < torques.size(); motor++) {
            Torque torque = torques.get(motor);
            DbcSignal bits = torque.signal.bits();
            if (SoundFrames.isOf(torque.signal.message(), frame) && bits.isIn(frame)) {
                // The sender rounds to the nearest count, which may be half of one more than was asked.
                double value = bits.get(frame) - torque.offset;
                double least = Math.max(Math.abs(value) - (bits.isFloating() ? 0 : Math.abs(bits.scale()) / 2), 0);
                command(motor, Math.copySign(least, value) / torque.scale, nowMs);
            }
        }
        if (enable != null
                && SoundFrames.isOf(enable.message(), frame)
                && enable.bits().isIn(frame)) {
            enable(enable.bits().get(frame) == enable.bits().nearest(enableValue));
        }
    }

    @Override
    public boolean hear(CanFrame frame, long nowMs) {
        return false;
    }
}
