package io.canticle.car.sim;

import io.canticle.car.board.BoardOutline;
import io.canticle.car.config.Kind;
import io.canticle.module.Value;
import io.canticle.text.InputException;
import io.canticle.text.Text;
import io.canticle.text.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads the CSV of {@code --inputs}, or of a scenario's {@code inputs}. */
public final class InputsFile {
    private static final List<String> USUAL = List.of("time_s", "apps1_pct", "apps2_pct", "brake_pct", "start_button");
    private static final int MAX_BYTES = 32 << 20;
    private static final int MAX_ROWS = 1_000_000;
    private static final int MAX_CELLS = 16_000_000;
    private static final Pattern PRESSED = Pattern.compile("1([.,]0+)?|true|yes");
    private static final Pattern RELEASED = Pattern.compile("0([.,]0+)?|false|no");
    private static final Pattern NUMBERED = Pattern.compile("(\\w+\\.)?(adc|gpio)_?\\d+");
    private static final Pattern DOTTED = Pattern.compile("[a-z]\\w*(\\.[a-z]\\w*){1,2}");

    private final String file;
    private final String text;
    private final WireNames names;

    /**
     * The columns that are read: the time, the driver's four if the file has them, and those for channels and lines.
     */
    private final List<String> columns = new ArrayList<>();

    private final Map<Object, Integer> wires = new HashMap<>();

    /** For each column after the driver's, a wire or a value. */
    private final List<Object> targets = new ArrayList<>();

    private final List<String> ignoredColumns = new ArrayList<>();
    private boolean hasDriver;

    private InputsFile(String file, String text, WireNames names) {
        this.file = file;
        this.text = text;
        this.names = names;
    }

    public static DriverScript read(Path file, WireNames names) {
        return parse(file.toString(), TextFile.read(file, MAX_BYTES), names);
    }

    public static DriverScript parse(String file, String text, WireNames names) {
        try {
            return new InputsFile(file, text, names).parse();
        } catch (OutOfMemoryError e) {
            throw new InputException(file, e);
        }
    }

    /** A message for each part of the script that will have no effect on these boards. */
    public static List<String> ignored(DriverScript script, List<BoardOutline> boards) {
        List<String> problems = new ArrayList<>();
        String others = drivable(new WireNames(boards));
        if (script.movesPedals() && boards.stream().noneMatch(BoardOutline::hasPedals)) {
            problems.add("apps1_pct, apps2_pct and brake_pct work only a module of the kind pedals, and there is none; "
                    + others);
        }
        if (script.pressesButton()
                && boards.stream()
                        .flatMap(board -> board.config().modules.stream())
                        .noneMatch(module -> module.kind() == Kind.DRIVE)) {
            problems.add("start_button works only a module of the kind drive, and there is none; " + others);
        }
        problems.addAll(script.ignoredColumns);
        return problems;
    }

    private static String drivable(WireNames names) {
        List<String> inputs = names.inputs();
        return inputs.isEmpty()
                ? "no module has a simulated input"
                : "columns can drive these: " + String.join(", ", inputs);
    }

    private CsvRows rows() {
        return new CsvRows(file, text, USUAL, name -> USUAL.contains(name) || looksLikeAWire(name));
    }

    private boolean looksLikeAWire(String name) {
        return NUMBERED.matcher(name).matches()
                || DOTTED.matcher(name).matches()
                || (!USUAL.contains(name)
                        && names.inputs().stream()
                                .anyMatch(input -> WireNames.normal(input)
                                        .replace('.', '_')
                                        .equals(name)));
    }

    private DriverScript parse() {
        CsvRows counted = rows();
        chooseColumns(counted);
        counted.select(columns);
        int width = DriverScript.DRIVER_COLUMNS + targets.size();
        int count = 0;
        while (counted.next()) {
            if (++count > MAX_ROWS || (long) count * width > MAX_CELLS) {
                throw counted.error(
                        count > MAX_ROWS
                                ? "there are more than 1,000,000 rows"
                                : "there are more than 16,000,000 cells");
            }
        }
        if (count == 0) {
            throw new InputException(file, "there are no rows below the header");
        }
        long[] timesNs = new long[count];
        float[] values = new float[width * count];
        CsvRows rows = rows();
        rows.select(columns);
        CsvNumbers numbers = new CsvNumbers(rows);
        for (int row = 0; rows.next(); row++) {
            timesNs[row] = Math.round(1e9 * number(rows, numbers, 0));
            if (row > 0 && timesNs[row] < timesNs[row - 1]) {
                numbers.requireNoDoubt();
                throw rows.error("time_s goes backwards");
            }
            for (int column = 1; column < columns.size(); column++) {
                int place = column - 1 + (hasDriver ? 0 : DriverScript.DRIVER_COLUMNS);
                values[width * row + place] = (float) value(rows, numbers, column, place);
            }
        }
        numbers.requireNoDoubt();
        return new DriverScript(timesNs, values, width, wires, ignoredColumns);
    }

    private void chooseColumns(CsvRows rows) {
        List<String> header = rows.header();
        hasDriver = USUAL.stream().skip(1).anyMatch(header::contains);
        columns.addAll(hasDriver ? USUAL : USUAL.subList(0, 1));
        for (String name : header.stream().distinct().toList()) {
            List<Wire> driven =
                    names.find(name).stream().filter(Wire::isSimulatedInput).toList();
            Value value = driven.isEmpty() ? names.value(name) : null;
            if (value != null) {
                wires.put(value.name(), DriverScript.DRIVER_COLUMNS + targets.size());
                columns.add(name);
                targets.add(value);
                continue;
            }
            if (driven.isEmpty()) {
                requireNoSlip(name, rows);
                continue;
            }
            if (hasDriver && driven.stream().anyMatch(names::isDrivers)) {
                ignoredColumns.add(Text.quote(name) + " is ignored, since the driver's four columns work that input");
                continue;
            }
            for (Wire wire : driven) {
                if (wires.put(wire, DriverScript.DRIVER_COLUMNS + targets.size()) != null) {
                    throw rows.error(name + " drives an input that an earlier column drives");
                }
            }
            columns.add(name);
            targets.add(driven.getFirst());
        }
    }

    /**
     * Other unknown columns are notes, but one that looks like an input is refused. Release 1.0.0 took any column
     * beside the driver's four as a note, so there it gets only a warning.
     */
    private void requireNoSlip(String name, CsvRows rows) {
        if (looksLikeAWire(name)) {
            String hint = Text.didYouMean(name, names.inputs());
            String problem = Text.quote(name) + " is no simulated input that a module reads"
                    + (hint.isEmpty() ? "; " + drivable(names) : hint);
            if (!hasDriver) {
                throw rows.error(problem);
            }
            ignoredColumns.add(problem);
        }
    }

    private double value(CsvRows rows, CsvNumbers numbers, int column, int place) {
        if (place < DriverScript.DRIVER_COLUMNS) {
            return place == DriverScript.BUTTON ? level(rows, column) : number(rows, numbers, column);
        }
        Object target = targets.get(place - DriverScript.DRIVER_COLUMNS);
        if (target instanceof Value value) {
            return wanted(rows, numbers, column, value);
        }
        int highest = ((Wire) target).highest();
        if (highest == 1) {
            return level(rows, column);
        }
        double counts = numbers.parse(rows.cell(column), highest);
        if (!(counts >= 0 && counts <= highest && counts == Math.rint(counts))) {
            throw rows.error(columns.get(column) + " must be a whole number of counts from 0 to " + highest + ", not "
                    + Text.quote(rows.cell(column)));
        }
        return counts;
    }

    /** A number or a label. An empty cell leaves the value to the simulated car. */
    private double wanted(CsvRows rows, CsvNumbers numbers, int column, Value value) {
        String cell = rows.cell(column);
        int label = value.labels().indexOf(cell);
        double number =
                label >= 0 ? label : cell.matches("(?i)true|false") ? level(rows, column) : numbers.parse(cell, 1e9);
        if (Double.isNaN(number) && !cell.isEmpty()) {
            throw rows.error(columns.get(column) + " must be a number"
                    + (value.labels().isEmpty() ? "" : " or one of " + String.join(", ", value.labels())) + ", not "
                    + Text.quote(cell));
        }
        return number;
    }

    private int level(CsvRows rows, int column) {
        String cell = rows.cell(column);
        if (RELEASED.matcher(cell.toLowerCase(Locale.ROOT)).matches()) {
            return 0;
        }
        if (PRESSED.matcher(cell.toLowerCase(Locale.ROOT)).matches()) {
            return 1;
        }
        throw rows.error(columns.get(column) + " must be 0 or 1, not " + Text.quote(cell));
    }

    private static double number(CsvRows rows, CsvNumbers numbers, int column) {
        String cell = rows.cell(column);
        boolean percent = column > 0 && cell.endsWith("%");
        // Travel outside 0 to 100 stands for a broken sensor.
        double largest = column == 0 ? 1e9 : 1000;
        double value =
                numbers.parse(percent ? cell.substring(0, cell.length() - 1).strip() : cell, largest);
        if (!(value >= (column == 0 ? 0 : -largest) && value <= largest)) {
            throw rows.error(USUAL.get(column) + " must be a number "
                    + (column == 0 ? "of seconds from 0 up" : "from -1000 to 1000") + ", not " + Text.quote(cell));
        }
        return value;
    }
}
