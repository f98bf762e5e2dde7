package io.canticle.car.controls;

import static java.util.Objects.requireNonNull;

import io.canticle.car.messages.Curve;
import io.canticle.car.messages.UnitNames;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One position sensor, with its readings when the pedal is released and fully pressed. Either may be higher. It is on
 * the channel {@code NAME_channel}, or is the value {@code NAME_value}.
 */
final class PedalSensor {
    private static final int MAX_COUNTS = 4095;
    private static final int MIN_SPAN = 50;

    /** -1 for a value. */
    final int channel;

    private final @Nullable AnalogInput input;
    private final @Nullable Value value;
    private final double released;
    private final double pressed;
    private final double margin;

    PedalSensor(ModuleContext context, String name, double margin) {
        Settings settings = context.settings();
        this.margin = margin;
        String countsKey = name + "_counts";
        boolean isValue = Contact.isValue(settings, name, "_channel");
        input = isValue ? null : context.analog(name + "_channel");
        channel = isValue ? -1 : settings.integer(name + "_channel", null, 0, Integer.MAX_VALUE);
        value = isValue ? context.read(settings.text(name + "_value", null), settings, name + "_value", _ -> {}) : null;
        double[] range = isValue
                ? Curve.numbers(settings, countsKey, settings.anyValue(countsKey))
                : Arrays.stream(settings.integers(countsKey, 0, MAX_COUNTS))
                        .asDoubleStream()
                        .toArray();
        if (range.length != 2 || !(Math.abs(range[1] - range[0]) >= (isValue ? Double.MIN_NORMAL : MIN_SPAN))) {
            throw settings.error(
                    countsKey,
                    "give the readings when released and fully pressed, "
                            + (isValue ? "such as [0, 100]" : "at least 50 apart, such as [150, 850]"));
        }
        released = range[0];
        pressed = range[1];
        if (value != null) {
            ControlSource.check(context, name + "_value", value, ControlSource.Use.PEDAL);
            context.onceSetUp(_ -> requireClearOfTheRails(settings, countsKey));
        } else {
            requireClearOfTheRails(settings, countsKey);
        }
    }

    private void requireClearOfTheRails(Settings settings, String key) {
        boolean atTheTop = input != null
                && (!Double.isNaN(travel(input.fullScale())) || Math.max(released, pressed) > input.fullScale());
        if (atTheTop || (isRaw() && !Double.isNaN(travel(0)))) {
            throw settings.error(
                    key,
                    "the range and its margin must stay clear of 0" + (input == null ? "" : " and " + input.fullScale())
                            + ", or a broken wire would pass for a pedal position");
        }
    }

    /** False for a value in %. Whatever made that has calibrated the sensor, and must find a broken wire itself. */
    boolean isRaw() {
        return value == null || !UnitNames.usual(value.unit()).equals("%");
    }

    boolean rises() {
        return pressed > released;
    }

    /** The highest reading that matters. */
    double fullScale() {
        return input != null
                ? input.fullScale()
                : Math.max(released, pressed) + Math.abs(pressed - released) * margin / 100;
    }

    /** NaN if it is unknown. */
    double read() {
        double reading = input != null ? input.read() : requireNonNull(value).get();
        return input != null && reading < 0 ? Double.NaN : reading;
    }

    /** From 0 to 100, or NaN if the reading is out of range. */
    double travel() {
        return travel(read());
    }

    double travel(double reading) {
        double percent = 100.0 * (reading - released) / (pressed - released);
        return percent >= -margin && percent <= 100 + margin ? Math.max(Math.min(percent, 100), 0) : Double.NaN;
    }

    /** What an ideal sensor reads at this travel. */
    double reading(double percent) {
        return released + (pressed - released) * percent / 100;
    }

    /** Two sensors with the same one are the same. */
    String source() {
        return value == null ? "" + channel : value.name().replace('.', '_');
    }

    DriverInput workedBy(DriverInput.Control control) {
        return new DriverInput(control, channel, -1, value == null ? "" : value.name(), this::reading);
    }
}
