package io.canticle.car.controls;

import io.canticle.car.support.Units;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;

/**
 * The accelerator's two sensors, read together: whether they agree, and whether their wires are shorted to each other.
 *
 * <p>Shorted wires give the same reading on both sensors. Version 2 refuses a calibration in which that could be a
 * valid pedal position. Version 1 allows opposite slopes that cross, so the readings are equal at one real position.
 * There, a sudden change shows a short: a real pedal reaches the crossing with the sensors' usual mismatch in travel,
 * and a short mostly does not. If both slopes have the same direction, a short whose readings agree cannot be detected.
 */
final class SensorPair {
    /** Two conversions of one voltage differ by up to this share of full scale. */
    private static final double NOISE = 0.002;

    /** A change in the sensors' mismatch, in percentage points of travel, above which equal readings mean a short. */
    private static final double SUDDEN_CHANGE = 3;

    final PedalSensor first;
    final PedalSensor second;

    private final double maxDisagreement;
    private final double noise;
    private final boolean opposite;
    /** False for two values in %, which are rightly equal. */
    private boolean canBeShorted = true;

    private double usualDifference;
    private boolean shorted;

    SensorPair(PedalSensor first, PedalSensor second, ModuleContext context) {
        Settings settings = context.settings();
        this.first = first;
        this.second = second;
        maxDisagreement = settings.quantity("max_disagreement", "10 %", "%", 1, 25);
        noise = first.channel < 0 ? NOISE * first.fullScale() : Math.floor(NOISE * first.fullScale());
        opposite = first.rises() != second.rises();
        if (first.channel >= 0 && second.channel >= 0) {
            checkCalibration(settings);
        } else {
            context.onceSetUp(_ -> {
                canBeShorted = first.isRaw() && second.isRaw();
                checkCalibration(settings);
            });
        }
    }

    private void checkCalibration(Settings settings) {
        double step = first.channel < 0 ? first.fullScale() / 1000 : 1;
        for (int i = 0; i * step <= first.fullScale() && canBeShorted; i++) {
            for (double off = -noise; off <= noise; off += step) {
                if (Math.abs(first.travel(i * step) - second.travel(i * step + off)) <= maxDisagreement) {
                    settings.refuseUnsafe(
                            "accelerator2_counts",
                            "a reading of " + Units.number(i * step)
                                    + " is plausible on both sensors, so a short between their wires can pass for a"
                                    + " pedal position; give them ranges that do not meet, such as [100, 450] and"
                                    + " [900, 550] of 1023");
                    return;
                }
            }
        }
    }

    /**
     * Call it on each tick. Returns whether both sensors are in range, close enough, and not shorted. Travel below
     * {@code released} gives no torque, so it is not checked for a sudden change.
     */
    boolean check(double released) {
        double difference = first.travel() - second.travel();
        boolean agree = Math.abs(difference) <= maxDisagreement;
        boolean equal = canBeShorted && Math.abs(first.read() - second.read()) <= noise;
        boolean suspect = equal && opposite && Math.max(first.travel(), second.travel()) >= released;
        shorted = (equal && !agree) || (suspect && Math.abs(difference - usualDifference) > SUDDEN_CHANGE);
        if (agree && !suspect) {
            usualDifference = difference;
        }
        return agree && !shorted;
    }

    /** Whether both are in range and not shorted, but too far apart. */
    boolean disagree() {
        return !shorted && Math.abs(first.travel() - second.travel()) > maxDisagreement;
    }

    boolean isShorted() {
        return shorted;
    }

    /** The lower travel, or NaN if a sensor is out of range or the two are shorted. */
    double least() {
        return shorted ? Double.NaN : Math.min(first.travel(), second.travel());
    }

    /** The higher travel, or NaN if a sensor is out of range or the two are shorted. */
    double most() {
        return shorted ? Double.NaN : Math.max(first.travel(), second.travel());
    }
}
