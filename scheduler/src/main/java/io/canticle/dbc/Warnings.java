package io.canticle.dbc;

import io.canticle.text.Text;
import java.util.ArrayList;
import java.util.List;

/** The warnings about one file, up to a number that a person would read. */
final class Warnings {
    private static final int MAX_KEPT = 100;

    private final String file;
    private final List<String> lines = new ArrayList<>();
    private int count;

    Warnings(String file) {
        this.file = file;
    }

    void add(int line, String text) {
        add(file + ":" + line + ": " + text);
    }

    void add(String located) {
        if (count++ < MAX_KEPT) {
            lines.add(Text.printable(located));
        }
    }

    List<String> lines() {
        List<String> all = new ArrayList<>(lines);
        if (count > MAX_KEPT) {
            all.add(Text.printable(file) + ": " + (count - MAX_KEPT) + " more warnings are not shown");
        }
        return all;
    }
}
