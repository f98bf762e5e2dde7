package io.canticle.car.signals;

import io.canticle.can.CanFrame;
import io.canticle.car.messages.Signal;
import io.canticle.car.messages.UnitNames;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import io.canticle.text.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** One signal of a {@code signals} module that carries a published value. */
final class SentSignal {
    private final Signal signal;
    private final Value source;
    private final double scale;
    private final double offset;
    private final double unknown;
    private final double lowest;
    private final double highest;
    private final Event doesNotFit;

    /** NaN if the signal follows its value while the board is blocked too. */
    private final double blocked;

    // The key "map": what the value may be, and what is then sent.
    private final double[] mapFrom;
    private final double[] mapTo;

    /** The key holds a value's name, or a table. */
    SentSignal(ModuleContext context, Signal signal, Settings signals, String key) {
        this.signal = signal;
        lowest = signal.lowest();
        highest = signal.highest();
        boolean isTable = signals.isTable(key);
        Settings table = isTable ? signals.table(key) : Settings.of(Map.of());
        Settings map = table.has("map") ? table.table("map") : null;
        boolean converted = table.has("scale") || map != null;
        if (map != null && (table.has("scale") || table.has("offset"))) {
            throw table.error("map", "a map takes no scale or offset");
        }
        scale = table.number("scale", 1.0);
        offset = table.number("offset", 0.0);
        if (scale == 0 || (map != null && map.keys().isEmpty())) {
            throw table.error(scale == 0 ? "scale" : "map", "with this, the signal would not follow its value");
        }
        double usual = signal.bits().hasStartValue() ? signal.bits().startValue() : Math.clamp(0.0, lowest, highest);
        unknown = table.has("unknown") ? signal.constant(table, "unknown") : usual;
        blocked = table.has("blocked") ? signal.constant(table, "blocked") : Double.NaN;
        mapTo = map == null
                ? new double[0]
                : map.keys().stream()
                        .mapToDouble(from -> signal.constant(map, from))
                        .toArray();
        mapFrom = new double[mapTo.length];
        Settings owner = isTable ? table : signals;
        String nameKey = isTable ? "value" : key;
        source = context.read(owner.text(nameKey, null), owner, nameKey, value -> {
            if (!converted && UnitNames.differ(value.unit(), signal.bits().unit())) {
                throw owner.error(
                        nameKey,
                        value.name() + " is in " + Text.quote(value.unit()) + ", and " + key + " in "
                                + Text.quote(signal.bits().unit()) + "; convert it with { value = "
                                + Text.quote(value.name()) + ", scale = ... }");
            }
            if (map != null) {
                Arrays.setAll(mapFrom, i -> numberOf(value, map, map.keys().get(i)));
            }
        });
        doesNotFit = context.fault(
                "a value does not fit " + signal.message().name() + "." + key + ", and the nearest was sent");
    }

    private static double numberOf(Value value, Settings map, String key) {
        if (value.labels().contains(key)) {
            return value.labels().indexOf(key);
        }
        if (!key.matches("-?\\d{1,15}")) {
            throw map.error(
                    key,
                    "this is not a whole number or a label of " + value.name() + Text.didYouMean(key, value.labels()));
        }
        return Double.parseDouble(key);
    }

    /** The frame with this signal at each end of its range, which shows whether it can turn the page. */
    List<CanFrame> extremes(CanFrame frame) {
        return DoubleStream.of(lowest, highest)
                .mapToObj(value -> {
                    CanFrame changed = new CanFrame();
                    changed.copyFrom(frame);
                    signal.bits().set(changed, value);
                    return changed;
                })
                .toList();
    }

    boolean hasBlockedValue() {
        return !Double.isNaN(blocked);
    }

    /** Files from before the kind {@code inverter} command torque so, and that frame keeps its first slot. */
    boolean carriesTorque() {
        return hasBlockedValue() && source.name().matches(".*[._]torque");
    }

    /** With {@code quietly}, a value that does not fit is not reported. */
    static void writeAll(SentSignal[] signals, CanFrame frame, boolean isBlocked, boolean quietly) {
        for (SentSignal signal : signals) {
            signal.write(frame, isBlocked, quietly);
        }
    }

    private void write(CanFrame frame, boolean isBlocked, boolean quietly) {
        double value = mapTo.length > 0 ? mapped(source.get()) : source.get() * scale + offset;
        if (isBlocked && hasBlockedValue()) {
            value = blocked;
        } else if (Double.isNaN(value)) {
            value = unknown;
        } else if (mapTo.length == 0 && (value < lowest || value > highest)) {
            double nearest = Math.clamp(value, lowest, highest);
            if (!quietly && Math.abs(nearest - value) > 1e-9 * Math.abs(nearest)) {
                doesNotFit.reportOnceASecond();
            }
            value = nearest;
        }
        signal.bits().set(frame, value);
    }

    private double mapped(double value) {
        for (int i = 0; i < mapFrom.length; i++) {
            if (mapFrom[i] == value) {
                return mapTo[i];
            }
        }
        return Double.NaN;
    }
}
