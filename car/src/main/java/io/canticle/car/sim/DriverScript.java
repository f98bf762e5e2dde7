package io.canticle.car.sim;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * What drives the simulated inputs over time: the pedals, the start button, and any named channels and lines. A row
 * holds until the next; before the first, nothing is pressed.
 */
public final class DriverScript {
    public static final int ACCELERATOR1 = 0;
    public static final int ACCELERATOR2 = 1;
    public static final int BRAKE = 2;
    public static final int BUTTON = 3;

    /** The number of columns above. Columns for channels and lines come after them. */
    static final int DRIVER_COLUMNS = 4;

    public static final DriverScript AT_REST =
            new DriverScript(new long[0], new float[0], DRIVER_COLUMNS, Map.of(), List.of());

    /** For each column that looks like an input but drives none, the reason. */
    final List<String> ignoredColumns;

    private final long[] timesNs;
    private final float[] values;
    private final int columns;

    /** By a {@link Wire}, or by the name of a value. */
    private final Map<Object, Integer> wires;

    DriverScript(long[] timesNs, float[] values, int columns, Map<Object, Integer> wires, List<String> ignoredColumns) {
        this.ignoredColumns = ignoredColumns;
        this.timesNs = timesNs;
        this.values = values;
        this.columns = columns;
        this.wires = wires;
    }

    /** The column that drives this wire or the value of this name, or -1 if there is none. */
    int columnOf(Object wire) {
        return wires.getOrDefault(wire, -1);
    }

    /** Whether the first row's time has come. */
    boolean hasBegun(long timeNs) {
        return timesNs.length > 0 && timesNs[0] <= timeNs;
    }

    /** Whether the driver ever touches a pedal. */
    public boolean movesPedals() {
        return IntStream.range(0, values.length).anyMatch(i -> i % columns < BUTTON && values[i] != 0);
    }

    boolean pressesButton() {
        return IntStream.range(0, values.length).anyMatch(i -> i % columns == BUTTON && values[i] != 0);
    }

    /** Whether it has rows after time 0, and all of them are later than this. */
    public boolean changesOnlyAfter(long timeNs) {
        return LongStream.of(timesNs).filter(rowNs -> rowNs > 0).findFirst().orElse(0) > timeNs;
    }

    /** The column's value at this time since the run began. Does not allocate. */
    public double at(int column, long timeNs) {
        int low = 0;
        int high = timesNs.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (timesNs[middle] <= timeNs) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low == 0 ? 0 : values[columns * (low - 1) + column];
    }
}
