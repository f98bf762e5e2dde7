package io.canticle.car.messages;

import io.canticle.can.Protection;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.module.Settings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The signals that a device reports, as a module's table names them. The module and its simulated device both read it.
 */
public final class StatusLayout {
    /** A signal, and when it means yes. */
    public record Flag(Signal signal, Criterion criterion) {}

    /** By the names under which they are published. */
    public final Map<String, ScaledSignal> readings = new LinkedHashMap<>();

    public final List<Flag> faults = new ArrayList<>();

    /** Those that hold whenever the device is the right one. */
    public final List<Flag> required = new ArrayList<>();

    /** Whether high voltage is on, or the inverter enabled. Null if no signal says so. */
    public @Nullable Flag on;

    private final String periodKey;
    private final Dbc dbc;
    private final Settings settings;

    /** Each quantity is a key, a space, and its unit. */
    public StatusLayout(Settings settings, String periodKey, String... quantities) {
        this.periodKey = periodKey;
        this.settings = settings;
        dbc = settings.dbc("dbc");
        for (String quantity : quantities) {
            String[] parts = quantity.split(" ", -1);
            if (settings.has(parts[0])) {
                readings.put(parts[0], ScaledSignal.of(settings, parts[0], this::find, parts[1]));
            }
        }
        settings.tables("fault").forEach(table -> faults.add(flag(table)));
    }

    public Signal find(String name) {
        return Signal.find(dbc, name);
    }

    /** The one that the table's key {@code signal} names. */
    public Signal signal(Settings table) {
        return ScaledSignal.named(table, "signal", this::find);
    }

    public Flag flag(Settings table) {
        Signal signal = signal(table);
        return new Flag(signal, Criterion.of(table, signal));
    }

    /** The meaning is for an error. */
    public void readOn(Settings table, String meaning) {
        Flag flag = flag(table);
        if (faults.stream()
                .anyMatch(fault -> fault.signal.equals(flag.signal) && fault.criterion.isSameAs(flag.criterion))) {
            throw settings.error(
                    "fault", "this is the condition for " + meaning + " too, so the car could never drive");
        }
        on = flag;
    }

    public List<Flag> flags() {
        return Stream.of(Stream.ofNullable(on), faults.stream(), required.stream())
                .flatMap(some -> some)
                .toList();
    }

    public List<Signal> signals() {
        return Stream.concat(
                        flags().stream().map(Flag::signal),
                        readings.values().stream().map(ScaledSignal::signal))
                .toList();
    }

    public List<DbcMessage> messages() {
        return signals().stream().map(Signal::message).distinct().toList();
    }

    /** The DBC's cycle time, or else the key's. Zero if there is neither. */
    public Duration period(DbcMessage message) {
        Duration given = settings.has(periodKey) ? settings.duration(periodKey, null, "100 us", "1 h") : Duration.ZERO;
        return message.cycleUs() > 0 ? Duration.ofNanos(1000 * message.cycleUs()) : given;
    }

    public @Nullable Protection protection(DbcMessage message) {
        return ProtectionKeys.whereFound(dbc, message, settings);
    }
}
