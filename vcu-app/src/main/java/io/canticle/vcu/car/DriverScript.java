package io.canticle.vcu.car;

import io.canticle.text.InputException;
import io.canticle.text.Text;
import io.canticle.text.TextFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * What the driver does over time, from a CSV file. A row holds until the next; before the first, nothing is pressed.
 */
public final class DriverScript {
    public static final int ACCELERATOR1 = 0;
    public static final int ACCELERATOR2 = 1;
    public static final int BRAKE = 2;
    public static final int BUTTON = 3;

    public static final DriverScript AT_REST = new DriverScript(new long[0], new float[0]);

    private static final List<String> COLUMNS =
            List.of("time_s", "apps1_pct", "apps2_pct", "brake_pct", "start_button");
    private static final int MAX_BYTES = 32 << 20;
    private static final Pattern NUMBER =
            Pattern.compile("[-+]?(\\d{1,12}(\\.\\d{0,30})?|\\.\\d{1,30})([eE][-+]?\\d{1,2})?");

    private final long[] timesNs;
    private final float[] values;

    private DriverScript(long[] timesNs, float[] values) {
        this.timesNs = timesNs;
        this.values = values;
    }

    public static DriverScript read(Path file) {
        return parse(file.toString(), TextFile.read(file, MAX_BYTES));
    }

    public static DriverScript parse(String file, String text) {
        CsvRows rows = new CsvRows(file, text, COLUMNS);
        int capacity = (int) text.lines()
                .filter(line -> line.length() >= 2 * COLUMNS.size() - 1)
                .count();
        long[] timesNs = new long[capacity];
        float[] values = new float[4 * capacity];
        int count = 0;
        for (; rows.next(); count++) {
            double[] row = IntStream.range(0, COLUMNS.size())
                    .mapToDouble(column -> number(rows, column))
                    .toArray();
            timesNs[count] = Math.round(1e9 * row[0]);
            if (count > 0 && timesNs[count] < timesNs[count - 1]) {
                throw rows.error("time_s goes backwards");
            }
            for (int column = 0; column < 4; column++) {
                values[4 * count + column] = (float) row[column + 1];
            }
        }
        if (count == 0) {
            throw new InputException(file, "there are no rows below the header");
        }
        return new DriverScript(Arrays.copyOf(timesNs, count), values);
    }

    private static double number(CsvRows rows, int column) {
        String cell = rows.cell(column).toLowerCase(Locale.ROOT);
        String name = COLUMNS.get(column);
        if (name.equals("start_button")) {
            if (!cell.matches("[01]([.,]0+)?|true|false|yes|no")) {
                throw rows.error("start_button must be 0 or 1, not " + Text.quote(cell));
            }
            return cell.matches("1.*|true|yes") ? 1 : 0;
        }
        String plain = (column > 0 ? cell.replaceFirst("\\s*%$", "") : cell)
                .replace(',', '.')
                .replace('\u2212', '-');
        double value = NUMBER.matcher(plain).matches() ? Double.parseDouble(plain) : Double.NaN;
        // Travel outside 0 to 100 stands for a broken sensor.
        if (!(column == 0 ? value >= 0 && value <= 1e9 : Math.abs(value) <= 1000)) {
            throw rows.error(name + " must be a number " + (column == 0 ? "of seconds from 0 up" : "from -1000 to 1000")
                    + ", not " + Text.quote(cell));
        }
        return value;
    }

    /** Does not allocate. */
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
        return low == 0 ? 0 : values[4 * (low - 1) + column];
    }
}
