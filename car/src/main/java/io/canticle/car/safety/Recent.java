package io.canticle.car.safety;

/** The highest of a number in the last milliseconds of a path. What comes while the path is down is all kept. */
final class Recent {
    private final double[] highest;
    private final PathClock path;
    private long slotMs;

    Recent(int forMs, PathClock path) {
        highest = new double[forMs + 1];
        this.path = path;
    }

    /** Call it in each millisecond. */
    double highestWith(double number) {
        int slot = (int) (path.ms % highest.length);
        highest[slot] = path.ms == slotMs ? Math.max(highest[slot], number) : number;
        slotMs = path.ms;
        double most = 0;
        for (double each : highest) {
            most = Math.max(most, each);
        }
        return most;
    }
}
