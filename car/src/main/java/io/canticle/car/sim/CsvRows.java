package io.canticle.car.sim;

import io.canticle.car.support.CsvCells;
import io.canticle.text.InputException;
import io.canticle.text.LineReader;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The rows of a CSV file as spreadsheets save it: any usual separator, lines above the header, columns in any order.
 */
final class CsvRows {
    private static final int MAX_LINES_ABOVE_HEADER = 50;

    private final String file;
    private Iterator<String> lines;
    private int linesRead;
    private int line;
    private char separator;
    private List<String> header = List.of();
    private int[] places = {};
    private List<String> cells = List.of();

    /**
     * Finds the header, and stands just after it.
     *
     * @param usual columns that together surely make a header
     * @param isColumn says which names are those of columns
     */
    CsvRows(String file, String text, List<String> usual, Predicate<String> isColumn) {
        this.file = file;
        lines = text.lines().iterator();
        findHeader(usual, isColumn);
        lines = text.lines().skip(line).iterator();
        linesRead = line;
    }

    /** In lower case, with underscores for blanks and hyphens. */
    List<String> header() {
        return header;
    }

    /** Chooses the columns that {@link #cell} returns, and their order. */
    void select(List<String> columns) {
        places = columns.stream().mapToInt(header::indexOf).toArray();
        for (String column : columns) {
            if (Collections.frequency(header, column) != 1) {
                throw error("the header must have the column " + column + " exactly once");
            }
        }
    }

    /** A title may name some of the columns too, so the line that names the most is taken. */
    private void findHeader(List<String> usual, Predicate<String> isColumn) {
        long most = 1;
        for (int tried = 0; !header.containsAll(usual) && lines.hasNext() && tried <= MAX_LINES_ABOVE_HEADER; ) {
            String candidate = nextLine().toLowerCase(Locale.ROOT);
            tried += candidate.isBlank() ? 0 : 1;
            for (char each : candidate.isBlank() ? List.<Character>of() : CsvCells.SEPARATORS) {
                List<String> names = CsvCells.split(candidate, each).stream()
                        .map(name -> name.replace(' ', '_').replace('-', '_'))
                        .toList();
                long named = names.stream().distinct().filter(isColumn).count();
                if (named > most || names.containsAll(usual)) {
                    most = named;
                    separator = each;
                    header = names;
                    line = linesRead;
                }
            }
        }
        if (header.isEmpty()) {
            throw new InputException(
                    file,
                    "there is no header line with the columns " + String.join(",", usual)
                            + ", or with time_s and inputs by name");
        }
    }

    /** Moves to the next row that is neither empty nor a comment. */
    boolean next() {
        while (lines.hasNext()) {
            String text = nextLine();
            line = linesRead;
            if (!CsvCells.isComment(text)) {
                cells = wholeRow(text);
                if (!cells.stream().allMatch(String::isEmpty)) {
                    requireNoShift();
                    return true;
                }
            }
        }
        return false;
    }

    /** A cell in quotes may hold line breaks. */
    private List<String> wholeRow(String first) {
        CsvCells row = new CsvCells(separator);
        row.add(first);
        for (int length = first.length(); row.isOpen() && lines.hasNext() && length <= LineReader.MAX_LINE; ) {
            String more = "\n" + nextLine();
            length += more.length();
            row.add(more);
        }
        if (row.isOpen() || row.isBroken()) {
            throw error("a cell begins with a quote and does not end with one");
        }
        return row.finish();
    }

    /**
     * An unquoted decimal comma splits its cell and shifts the rest. Detects that even if the last column is unused.
     */
    private void requireNoShift() {
        boolean commas = separator == ',';
        int named = header.size();
        while (commas && header.get(named - 1).isEmpty()) {
            named--;
        }
        boolean spareLast = IntStream.of(places).max().orElseThrow() < named - 1;
        if (cells.stream().skip(named).anyMatch(cell -> !cell.isEmpty())
                || (commas && spareLast && cells.size() > header.size())) {
            throw error("the row has more cells than the header"
                    + (commas ? "; with decimal commas, separate the cells with semicolons" : ""));
        }
    }

    String cell(int column) {
        return places[column] < cells.size() ? cells.get(places[column]) : "";
    }

    char separator() {
        return separator;
    }

    InputException error(String cause) {
        return new InputException(file, line, cause);
    }

    private String nextLine() {
        linesRead++;
        String text = lines.next();
        if (text.length() > LineReader.MAX_LINE) {
            throw new InputException(file, linesRead, "the line is longer than the limit of 16,384 characters");
        }
        return text.replace('\u00A0', ' ').replace('\u202F', ' ');
    }
}
