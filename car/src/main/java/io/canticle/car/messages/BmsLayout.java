package io.canticle.car.messages;

import io.canticle.can.Protection;
import io.canticle.car.support.Names;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.module.Settings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a {@code bms} table says each signal means. The module and its simulated device both read it. */
public final class BmsLayout {
    /** The numbers that a BMS may report. */
    public enum Quantity {
        VOLTAGE("V"),
        CURRENT("A"),
        CHARGE("%"),
        DISCHARGE_LIMIT("A"),
        CHARGE_LIMIT("A"),
        TEMPERATURE("C");

        private final String unit;

        Quantity(String unit) {
            this.unit = unit;
        }
    }

    /** A signal, and when it means yes. */
    public record Flag(Signal signal, Criterion criterion) {}

    /** The signal that asks for the relay, its two values, and the table that gives them. */
    public record RelayRequest(Signal signal, double close, double open, Settings table) {}

    public final Map<Quantity, ScaledSignal> readings = new EnumMap<>(Quantity.class);
    public final List<Flag> faults = new ArrayList<>();

    /** The conditions for high voltage that are on other modules' values. */
    public final List<Settings> highVoltageValues;
    /** Null if high voltage is known only from a line or from such values. */
    public final @Nullable Flag highVoltage;

    public final @Nullable RelayRequest request;

    private final Dbc dbc;
    private final Settings settings;

    public BmsLayout(Settings settings) {
        this.settings = settings;
        dbc = settings.dbc("dbc");
        for (Quantity quantity : Quantity.values()) {
            if (settings.has(Names.key(quantity))) {
                readings.put(quantity, ScaledSignal.of(settings, Names.key(quantity), this::find, quantity.unit));
            }
        }
        settings.tables("fault").forEach(table -> faults.add(flag(table)));
        List<Settings> conditions = settings.tables("high_voltage");
        if (conditions.isEmpty() && !settings.has("high_voltage_gpio")) {
            throw settings.error(
                    "high_voltage",
                    "give either high_voltage, such as { signal = \"State\", equals = \"closed\" },"
                            + " or high_voltage_gpio");
        }
        highVoltageValues =
                conditions.stream().filter(table -> table.has("value")).toList();
        highVoltage = highVoltageFlag(
                conditions.stream().filter(table -> !table.has("value")).toList());
        request = settings.has("request") ? request(settings.table("request")) : null;
        if (request != null && messages().contains(request.signal.message())) {
            throw settings.error(
                    "request",
                    "the BMS itself sends " + request.signal.message().name());
        }
    }

    private @Nullable Flag highVoltageFlag(List<Settings> tables) {
        if (tables.size() > 1) {
            throw tables.getLast().error("signal", "only one condition for high voltage can be on a signal");
        }
        if (tables.isEmpty()) {
            return null;
        }
        Flag on = flag(tables.getFirst());
        if (faults.stream()
                .anyMatch(fault -> fault.signal.equals(on.signal) && fault.criterion.isSameAs(on.criterion))) {
            throw settings.error("fault", "this is the condition for high voltage too, so the car could never drive");
        }
        return on;
    }

    private Signal find(String name) {
        return Signal.find(dbc, name);
    }

    private Flag flag(Settings table) {
        Signal signal = ScaledSignal.named(table, "signal", this::find);
        return new Flag(signal, Criterion.of(table, signal));
    }

    private RelayRequest request(Settings table) {
        Signal signal = ScaledSignal.named(table, "signal", this::find);
        RelayRequest read =
                new RelayRequest(signal, signal.constant(table, "close"), signal.constant(table, "open"), table);
        if (read.close == read.open) {
            throw table.error("open", "this must differ from close");
        }
        return read;
    }

    /** The faults, after high voltage if that is a signal. */
    public List<Flag> flags() {
        return Stream.concat(Stream.ofNullable(highVoltage), faults.stream()).toList();
    }

    /** Those that the BMS sends. */
    public List<Signal> signals() {
        return Stream.concat(
                        flags().stream().map(Flag::signal),
                        readings.values().stream().map(ScaledSignal::signal))
                .toList();
    }

    public List<DbcMessage> messages() {
        return signals().stream().map(Signal::message).distinct().toList();
    }

    /** The DBC's cycle time, or else the key {@code period}. Zero if there is neither. */
    public Duration period(DbcMessage message) {
        Duration given = MessageKeys.period(message, settings);
        return message.cycleUs() > 0 ? Duration.ofNanos(1000 * message.cycleUs()) : given;
    }

    public @Nullable Protection protection(DbcMessage message) {
        return ProtectionKeys.whereFound(dbc, message, settings);
    }
}
