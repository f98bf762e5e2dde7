package io.canticle.car.support;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Cuts one row into cells. A quote counts only at the start of a cell, so that 5" can stand in a note. */
public final class CsvCells {
    public static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');

    /** What a spreadsheet saves for a cell that it cannot show, such as #VALUE! or ####, with more cells after it. */
    private static final Pattern SPOILT_ROW =
            Pattern.compile("#(?:#+|[\\p{Lu}/0\\u00A1\\u00BF]+[!?]|N/?[ADV])[,;\\t|].*\\d");

    private final char separator;
    private final List<String> done = new ArrayList<>();
    private final StringBuilder cell = new StringBuilder();
    private boolean begun;
    private boolean open;
    private boolean closed;
    private boolean broken;

    public CsvCells(char separator) {
        this.separator = separator;
    }

    /** The cells of a row that is one line. */
    public static List<String> split(String line, char separator) {
        CsvCells row = new CsvCells(separator);
        row.add(line);
        return row.finish();
    }

    public static boolean isComment(String line) {
        String text = line.stripLeading();
        return text.startsWith("#") && !SPOILT_ROW.matcher(text).lookingAt();
    }

    /** Whether the text so far ends within quotes. */
    public boolean isOpen() {
        return open;
    }

    /** Whether a cell goes on after its closing quote. */
    public boolean isBroken() {
        return broken;
    }

    public void add(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (open && c == '"' && text.startsWith("\"", i + 1)) {
                cell.append(text.charAt(++i));
            } else if (c == '"' && (open || !begun)) {
                closed = open;
                open = !open;
                begun = true;
            } else if (c == separator && !open) {
                endCell();
            } else {
                broken |= closed && !Character.isWhitespace(c);
                begun |= !Character.isWhitespace(c);
                cell.append(c);
            }
        }
    }

    private void endCell() {
        done.add(cell.toString().strip());
        cell.setLength(0);
        begun = false;
        closed = false;
    }

    public List<String> finish() {
        endCell();
        return done;
    }
}
