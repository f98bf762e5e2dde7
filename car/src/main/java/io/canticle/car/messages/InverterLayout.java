package io.canticle.car.messages;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What an {@code inverter} table says each signal means. The module and its simulated device both read it. */
public final class InverterLayout {
    /** A signal that commands torque, its value at 100 %, and what one count of it is worth. */
    public record TorqueSignal(Signal signal, double full, double step) {
        /** Rounded towards zero, so that it is never more than was asked. */
        public void write(CanFrame frame, double percent) {
            double wanted = percent * full / 100;
            double nearest = signal.bits().nearest(wanted);
            signal.bits()
                    .set(
                            frame,
                            Math.abs(nearest) > Math.abs(wanted) * (1 + 1e-7)
                                    ? nearest - Math.copySign(step, nearest)
                                    : nearest);
        }
    }

    public final StatusLayout status;
    public final TorqueSignal torque;

    /** Null if braking is a negative torque. */
    public final @Nullable TorqueSignal regeneration;

    public final @Nullable SwitchSignal enable;
    public final @Nullable SwitchSignal clearFaults;
    public final boolean reversed;

    /** 0 if it is not known. */
    public final double fullTorqueNm;

    /** After this long without a command the inverter must stop its motor. */
    public final Duration commandTimeout;

    public InverterLayout(Settings settings) {
        settings.anyValue("speed");
        status = new StatusLayout(
                settings,
                "status_period",
                "speed rpm",
                "voltage V",
                "current A",
                "temperature C",
                "motor_temperature C");
        if (settings.has("enabled")) {
            status.readOn(settings.table("enabled"), "enabled");
        }
        settings.tables("require").forEach(table -> status.required.add(status.flag(table)));
        torque = torqueSignal(settings.table("torque"));
        regeneration = settings.has("regeneration") ? torqueSignal(settings.table("regeneration")) : null;
        enable = switchSignal(settings, "enable");
        clearFaults = switchSignal(settings, "clear_faults");
        reversed = settings.flag("reversed", false);
        if (reversed && torque.signal.lowest() > -torque.full) {
            throw settings.error(
                    "reversed", torque.signal.name() + " cannot be negative enough; reverse the motor in the inverter");
        }
        boolean inNm = UnitNames.usual(torque.signal.bits().unit()).equals("Nm");
        fullTorqueNm = settings.has("max_torque")
                ? settings.quantity("max_torque", null, "Nm", 1, 20_000)
                : inNm ? torque.full : 0;
        if (inNm && fullTorqueNm != torque.full) {
            throw settings.error("max_torque", "this differs from the torque's full; leave it out");
        }
        commandTimeout = settings.duration("command_timeout", "100 ms", "30 ms", "500 ms");
        requireApart(settings);
    }

    private TorqueSignal torqueSignal(Settings table) {
        Signal signal = status.signal(table);
        double full = signal.constant(table, "full");
        if (signal.bits().nearest(0) != 0
                || signal.lowest() > 0
                || signal.bits().isMultiplexed()) {
            throw table.error(
                    "signal", signal.name() + " must be able to say exactly 0, and be in every frame of its message");
        }
        if (!(full > 0 && full <= signal.highest())) {
            throw table.error("full", "this must be above 0; for a motor that turns backwards, set reversed");
        }
        return new TorqueSignal(
                signal,
                full,
                signal.bits().isFloating() ? 0 : Math.abs(signal.bits().scale()));
    }

    private @Nullable SwitchSignal switchSignal(Settings settings, String key) {
        SwitchSignal read = settings.has(key) ? SwitchSignal.of(status, settings.table(key), "on", "off") : null;
        // With no labels, a signal that is 0 for on is far more likely a slip than an inverter's design.
        if (read != null
                && (read.looksSwapped()
                        || (read.on() == 0 && !read.signal().bits().valueNames().containsKey(0.0)))) {
            throw read.table().error("on", "by the DBC this means off; if it does not, give the value a label there");
        }
        if (read != null && read.signal().bits().isMultiplexed()) {
            throw read.table().error("signal", "this must be in every frame of its message");
        }
        return read;
    }

    /** Those that the board writes. */
    public List<Signal> commands() {
        return Stream.of(
                        Stream.of(torque.signal),
                        Stream.ofNullable(regeneration).map(TorqueSignal::signal),
                        Stream.ofNullable(enable).map(SwitchSignal::signal),
                        Stream.ofNullable(clearFaults).map(SwitchSignal::signal))
                .flatMap(some -> some)
                .toList();
    }

    private void requireApart(Settings settings) {
        List<Signal> commands = commands();
        for (int i = 0; i < commands.size(); i++) {
            Signal one = commands.get(i);
            if (status.messages().contains(one.message())) {
                throw settings.error(
                        one.message().name() + " is named both as a command and as what the inverter reports");
            }
            if (commands.subList(0, i).stream()
                    .anyMatch(other -> other.message().equals(one.message())
                            && other.bits()
                                    .place()
                                    .bits()
                                    .intersects(one.bits().place().bits()))) {
                throw settings.error("the bits of " + one.name() + " are given two uses");
            }
        }
    }
}
