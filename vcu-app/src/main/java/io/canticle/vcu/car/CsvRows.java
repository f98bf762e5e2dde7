package io.canticle.vcu.car;

import io.canticle.text.InputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;

/**
 * The rows of a CSV file as spreadsheets save it: any usual separator, lines above the header, columns in any order.
 */
final class CsvRows {
    private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
    private static final int MAX_LINE = 16_384;
    private static final int MAX_LINES_ABOVE_HEADER = 50;

    private final String file;
    private final Iterator<String> lines;
    private int line;
    private char separator;
    private List<String> header = List.of();
    private int[] places = {};
    private List<String> cells = List.of();

    CsvRows(String file, String text, List<String> columns) {
        this.file = file;
        lines = text.lines().iterator();
        while (header.isEmpty() && lines.hasNext() && line < MAX_LINES_ABOVE_HEADER) {
            String candidate = nextLine().toLowerCase(Locale.ROOT);
            for (char each : SEPARATORS) {
                List<String> names = split(candidate, each).stream()
                        .map(name -> name.replaceAll("[ -]", "_"))
                        .toList();
                if (columns.stream().filter(names::contains).count() >= 2) {
                    separator = each;
                    header = names;
                }
            }
        }
        if (header.isEmpty()) {
            throw new InputException(file, "there is no header line with the columns " + String.join(",", columns));
        }
        places = columns.stream().mapToInt(header::indexOf).toArray();
        for (String column : columns) {
            if (Collections.frequency(header, column) != 1) {
                throw error("the header must have the column " + column + " exactly once");
            }
        }
    }

    /** Moves to the next row that is neither empty nor a comment. */
    boolean next() {
        while (lines.hasNext()) {
            String text = nextLine();
            cells = split(text, separator);
            if (!text.stripLeading().startsWith("#") && !cells.stream().allMatch(String::isEmpty)) {
                if (cells.stream().skip(header.size()).anyMatch(cell -> !cell.isEmpty())) {
                    throw error("the row has more cells than the header; with decimal commas, separate the"
                            + " cells with semicolons");
                }
                return true;
            }
        }
        return false;
    }

    String cell(int column) {
        return places[column] < cells.size() ? cells.get(places[column]) : "";
    }

    InputException error(String cause) {
        return new InputException(file, line, cause);
    }

    private String nextLine() {
        line++;
        String text = lines.next();
        if (text.length() > MAX_LINE) {
            throw error("the line is longer than the limit of " + MAX_LINE + " characters");
        }
        return text.replace('\u00A0', ' ');
    }

    private static List<String> split(String text, char separator) {
        List<String> cells = new ArrayList<>();
        StringBuilder cell = new StringBuilder();
        boolean quoted = false;
        for (int i = 0; i <= text.length(); i++) {
            if (i == text.length() || (text.charAt(i) == separator && !quoted)) {
                cells.add(cell.toString().strip());
                cell.setLength(0);
            } else if (text.charAt(i) == '"') {
                quoted = !quoted;
            } else {
                cell.append(text.charAt(i));
            }
        }
        return cells;
    }
}
