package io.canticle.car.devices;

/**
 * A simulated device's own clock, which counts milliseconds and runs slow. So its frames pass through every phase of a
 * board's tick, and now and then come back to back with another device's, as they will on the car.
 */
public final class DeviceClock {
    /** A real Orion BMS was logged 1,500 ppm slow. */
    private static final long LEAST_PPM = 600;

    private static final long SPAN_PPM = 2400;

    /** Spreads any number of devices evenly over that span. */
    private static final long STEP_PPM = 917;

    private static final long MS_NS = 1_000_000;

    private final long tickNs;
    private long ticks = -1;
    private boolean ticked;
    private long delayNs;

    /** Each number gives another rate. */
    public DeviceClock(int number) {
        tickNs = MS_NS + LEAST_PPM + number * STEP_PPM % SPAN_PPM;
    }

    /** Moves on to the world's millisecond that begins at this time. */
    public void stepTo(long worldMs) {
        long last = ((worldMs + 1) * MS_NS - 1) / tickNs;
        ticked = last != ticks;
        ticks = last;
        delayNs = Math.max(last * tickNs - worldMs * MS_NS, 0);
    }

    /** The number of its tick that falls in this millisecond, or -1 if none does. */
    public long tick() {
        return ticked ? ticks : -1;
    }

    boolean isDue(long periodMs, long offsetMs) {
        return ticked && ticks % periodMs == offsetMs % periodMs;
    }

    /** How far into this millisecond its tick falls. */
    public long delayNs() {
        return delayNs;
    }
}
