package io.canticle.car.controls;

import io.canticle.driver.adc.AnalogInput;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;

/**
 * One position sensor: its channel, and its readings with the pedal released and fully pressed. Either may be higher.
 */
record PedalSensor(int channel, int released, int pressed, double margin, AnalogInput input) {
    private static final int MAX_COUNTS = 4095;
    private static final int MIN_SPAN = 50;

    static PedalSensor of(ModuleContext context, String name, double margin) {
        Settings settings = context.settings();
        AnalogInput input = context.analog(name + "_channel");
        int[] range = settings.integers(name + "_counts", 0, MAX_COUNTS);
        if (range.length != 2 || Math.abs(range[1] - range[0]) < MIN_SPAN) {
            throw settings.error(
                    name + "_counts",
                    "give the readings when released and fully pressed, at least 50 apart, such as [150, 850]");
        }
        PedalSensor sensor =
                new PedalSensor(settings.integer(name + "_channel", null, 0, 7), range[0], range[1], margin, input);
        if (!Double.isNaN(sensor.travel(0))
                || !Double.isNaN(sensor.travel(input.fullScale()))
                || Math.max(range[0], range[1]) > input.fullScale()) {
            throw settings.error(
                    name + "_counts",
                    "the range and its margin must stay clear of 0 and " + input.fullScale()
                            + ", or a broken wire would pass for a pedal position");
        }
        return sensor;
    }

    boolean rises() {
        return pressed > released;
    }

    /** From 0 to 100, or NaN if the reading is out of range. */
    double travel() {
        return travel(input.read());
    }

    double travel(int counts) {
        double percent = 100.0 * (counts - released) / (pressed - released);
        return counts < 0 || percent < -margin || percent > 100 + margin
                ? Double.NaN
                : Math.max(Math.min(percent, 100), 0);
    }

    /** What an ideal sensor reads at this travel. */
    int counts(double percent) {
        return (int) Math.round(released + (pressed - released) * percent / 100);
    }
}
