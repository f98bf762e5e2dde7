package io.canticle.vcu.formats;

import io.canticle.can.CanFrame;
import io.canticle.car.support.CsvCells;
import io.canticle.text.LineReader;
import io.canticle.vcu.support.LoggedFrame;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What logs in CSV share: finding the header, and reading cells that a spreadsheet has saved in its own way. */
abstract class CsvFrames extends TextFrames {
    /** Names are in lower case, and have no blanks. */
    record Header(char separator, List<String> names) {
        /** Null if the line is no such header with any separator. */
        static @Nullable Header of(String line, Predicate<List<String>> isHeader) {
            for (char separator : CsvCells.SEPARATORS) {
                List<String> names = cells(line.toLowerCase(Locale.ROOT), separator);
                if (isHeader.test(names)) {
                    return new Header(separator, names);
                }
            }
            return null;
        }

        /** -1 if there is no such column. */
        int place(String name) {
            if (Collections.frequency(names, name) > 1) {
                throw new IllegalArgumentException("the header has the column " + name + " twice");
            }
            return names.indexOf(name);
        }
    }

    private static final Pattern BLANKS = Pattern.compile("[\\h\"]");

    /** A spreadsheet takes the id 1E5 for a number, and saves it as 1.00E+05. */
    private static final Pattern ID_AS_NUMBER = Pattern.compile("\\d+(?:[.,]\\d+)?[eE]\\+\\d+");

    private static final Pattern ONLY_ONE_ID = Pattern.compile("([1-7])(?:[.,]0+)?[eE]\\+0*(\\d)");
    private static final Pattern ID_WRITTEN_OUT = Pattern.compile("[1-7]0{3,9}");

    final CsvBuses buses = new CsvBuses(warnings);
    private final Predicate<List<String>> isHeader;
    private @Nullable Header header;

    CsvFrames(LineReader lines, Consumer<String> warnings, Predicate<List<String>> isHeader) {
        super(lines, warnings);
        this.isHeader = isHeader;
    }

    /** No cell that is read holds a blank or a quote, so those go. */
    static List<String> cells(String line, char separator) {
        List<String> cells = CsvCells.split(line, separator);
        // A spreadsheet that expected another separator saves each row as one cell.
        if (cells.size() == 1 && line.stripLeading().startsWith("\"")) {
            cells = CsvCells.split(cells.getFirst(), separator);
        }
        return BLANKS.matcher(line).find()
                ? cells.stream()
                        .map(cell -> BLANKS.matcher(cell).replaceAll(""))
                        .toList()
                : cells;
    }

    /** Called for each header: logs that were joined have several. */
    abstract void findColumns(Header found);

    /** A row that is not empty. It has no more cells than the header, but for empty ones and {@link #spareCells}. */
    abstract void readRow(List<String> row, LoggedFrame frame);

    /** How many cells a row may have beyond the header's. */
    int spareCells() {
        return 0;
    }

    final void use(Header found) {
        findColumns(found);
        buses.findColumns(found.names(), found::place);
        header = found;
    }

    @Override
    final boolean read(String line, LoggedFrame frame) {
        Header current = header;
        List<String> row = current == null ? List.of() : cells(line, current.separator);
        // A row has a length, so most need not be tried as a header.
        Header found = row.stream().anyMatch(CsvFrames::isDigits) ? null : Header.of(line, isHeader);
        if (found != null) {
            use(found);
            return false;
        }
        boolean comment = CsvCells.isComment(line);
        if (current == null && !comment && Header.of(line, CsvFrames::looksLikeARow) != null) {
            throw new IllegalArgumentException("this row has no header above it");
        }
        if (current == null || comment || row.stream().allMatch(String::isEmpty)) {
            return false;
        }
        if (!row.stream().skip((long) current.names.size() + spareCells()).allMatch(String::isEmpty)) {
            throw new IllegalArgumentException("the row has more cells than the header");
        }
        readRow(row, frame);
        return true;
    }

    /** Unlike a title. */
    private static boolean looksLikeARow(List<String> cells) {
        return cells.size() >= 6 && cells.stream().filter(CsvFrames::isDigits).count() >= 3;
    }

    static boolean isDigits(String cell) {
        return !cell.isEmpty() && cell.chars().allMatch(c -> c >= '0' && c <= '9');
    }

    static boolean isSet(String cell) {
        return switch (cell.toLowerCase(Locale.ROOT)) {
            case "1", "true", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "sant" -> true;
            case "0", "false", "falsch", "faux", "falso", "onwaar", "falskt" -> false;
            default -> throw new IllegalArgumentException("a flag must be true, false, 1 or 0");
        };
    }

    static String withoutHexPrefix(String cell) {
        return cell.regionMatches(true, 0, "0x", 0, 2) ? cell.substring(2) : cell;
    }

    /** As in 1.76987E+15. */
    final void warnIfRounded(BigDecimal time) {
        if (time.scale() < 0) {
            warnings.once("a spreadsheet may have rounded the times, since they lack their last digits; use the"
                    + " logger's own file, or save this column as whole numbers");
        }
    }

    final void readId(LoggedFrame frame, String cell, boolean extended) {
        String digits = withoutHexPrefix(cell);
        if (cell.indexOf('+') >= 0 && ID_AS_NUMBER.matcher(cell).matches()) {
            // A standard id has three digits, so only one gives this number. 1E5, 10E4 and 1E05 are all extended ids.
            Matcher only = ONLY_ONE_ID.matcher(cell);
            if (extended || !only.matches()) {
                throw idIsLost();
            }
            warnings.once("a spreadsheet has turned ids such as 1E5 into numbers such as 1.00E+05; they are turned"
                    + " back");
            digits = only.group(1) + "E" + only.group(2);
        } else if (!extended && ID_WRITTEN_OUT.matcher(cell).matches()) {
            // 100000 is the number 1E5, or an extended id that is not marked.
            throw idIsLost();
        }
        readId(frame, digits, 16, extended);
    }

    private static IllegalArgumentException idIsLost() {
        return new IllegalArgumentException("a spreadsheet has turned this id into a number that several ids give;"
                + " use the logger's own file, or import its ids as text");
    }

    /** No CSV format marks CAN FD, so only the length shows it. */
    static LoggedFrame.Kind kindOfLength(int length) {
        return length > CanFrame.MAX_LENGTH ? LoggedFrame.Kind.FD_WITH_RATE_SWITCH : LoggedFrame.Kind.CLASSIC;
    }
}
