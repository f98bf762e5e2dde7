package io.canticle.car.controls;

import java.time.Duration;
import java.util.Arrays;

/**
 * A motor's speed by the time that this tick's torque acts, if it goes on rising as it did. A reading that has not
 * changed may be an old one, so the speed is taken to go on rising behind it. Once it is older than the delay, frames
 * are missing, and the driver may have pressed meanwhile: the steepest rise so far is assumed.
 */
final class SpeedForecast {
    /** An inverter's longest timeout. A reading that stays for longer is a steady speed. */
    private static final Duration OLDEST_READING = Duration.ofMillis(500);

    /** A reading that jumps by this much, and then most of the way back, was wrong. */
    private static final double GLITCH_RPM = 300;

    // The reading in each of the last ticks, as far back as the delay, and the tick in which it first came.
    private final double[] pastRpm;
    private final long[] pastTicks;

    private final long mostOldTicks;
    private long tick;
    private long changedTick;
    private double lastReading = Double.NaN;
    private double readingBefore = Double.NaN;
    private double steepestBefore;
    private double risePerTick;
    private double steepestRisePerTick;

    SpeedForecast(Duration delay, Duration tickPeriod) {
        pastRpm = new double[Math.toIntExact(Math.ceilDiv(delay.toNanos(), tickPeriod.toNanos()))];
        pastTicks = new long[pastRpm.length];
        Arrays.fill(pastRpm, Double.NaN);
        mostOldTicks = OLDEST_READING.dividedBy(tickPeriod);
    }

    /** Call it once a tick. It gives NaN for an unknown reading. */
    double next(double reading) {
        int oldest = (int) (++tick % pastRpm.length);
        if (reading != lastReading) {
            double jump = Math.abs(lastReading - readingBefore);
            boolean wasGlitch = jump > GLITCH_RPM && Math.abs(reading - readingBefore) < jump / 2;
            if (wasGlitch) {
                forgetLastReading();
            }
            steepestBefore = steepestRisePerTick;
            readingBefore = wasGlitch ? readingBefore : lastReading;
            double rise = reading - pastRpm[oldest];
            risePerTick = rise > 0 ? rise / Math.min(tick - pastTicks[oldest], mostOldTicks + pastRpm.length) : 0;
            steepestRisePerTick = Math.max(steepestRisePerTick, risePerTick);
            lastReading = reading;
            changedTick = tick;
        }
        pastRpm[oldest] = reading;
        pastTicks[oldest] = changedTick;
        long oldTicks = tick - changedTick;
        if (oldTicks > mostOldTicks) {
            return reading;
        }
        return reading + (oldTicks + pastRpm.length) * (oldTicks < pastRpm.length ? risePerTick : steepestRisePerTick);
    }

    private void forgetLastReading() {
        steepestRisePerTick = steepestBefore;
        for (int i = 0; i < pastRpm.length; i++) {
            pastRpm[i] = pastTicks[i] == changedTick ? readingBefore : pastRpm[i];
        }
    }
}
