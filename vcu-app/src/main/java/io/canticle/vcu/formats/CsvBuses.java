package io.canticle.vcu.formats;

import io.canticle.text.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers the buses of a log in CSV. Rows that differ in any column that names a bus are on different buses. */
final class CsvBuses {
    private static final Pattern COLUMN =
            Pattern.compile("(?:can)?[\\W_]*(?:bus|ch|chn|chan|channel|interface|iface|port|network)"
                    + "[\\W_]*(?:no|nr|num|number|id|index|name)?[\\W_]*");
    private static final Pattern NUMBER = Pattern.compile("(?:v?can)?(\\d+)");
    private static final int MOST = 255;

    private final Map<String, Integer> numbers = new HashMap<>();
    private final List<String> renamed = new ArrayList<>();
    private final BitSet taken = new BitSet();
    private final LogWarnings warnings;
    private List<Integer> places = List.of();

    CsvBuses(LogWarnings warnings) {
        this.warnings = warnings;
    }

    void findColumns(List<String> names, Function<String, Integer> place) {
        places = names.stream()
                .filter(COLUMN.asMatchPredicate())
                .sorted(Comparator.comparing(name -> !name.contains("bus")))
                .map(place)
                .toList();
    }

    /** 1 and can1 are bus 1, unless that is taken. Any other gets the lowest free number. */
    int of(List<String> row) {
        String first = places.isEmpty() ? "" : cell(row, 0);
        String label = first;
        for (int i = 1; i < places.size(); i++) {
            label += " " + cell(row, i);
        }
        Integer known = numbers.get(label);
        return known != null ? known : add(label, first);
    }

    private String cell(List<String> row, int column) {
        return places.get(column) < row.size() ? row.get(places.get(column)) : "";
    }

    private int add(String label, String first) {
        if (numbers.size() == MOST) {
            throw new IllegalArgumentException("this format has " + MOST + " channels at most");
        }
        int own = ownNumber(first);
        int number = own < 0 || taken.get(own) ? taken.nextClearBit(0) : own;
        taken.set(number);
        numbers.put(label, number);
        if (number != own) {
            renamed.add("channel " + Text.quote(label) + " is named can" + number);
        }
        if (numbers.size() > 1) {
            renamed.forEach(warnings::once);
        }
        return number;
    }

    private static int ownNumber(String cell) {
        Matcher number = NUMBER.matcher(cell);
        return number.matches() ? TextFrames.number(number.group(1), 10, Channels.HIGHEST, "the bus") : -1;
    }
}
