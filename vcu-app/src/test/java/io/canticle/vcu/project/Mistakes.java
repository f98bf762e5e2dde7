package io.canticle.vcu.project;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The plausible mistakes in one line of a configuration. */
final class Mistakes {
    /** The line of this number, in this table, has become that. */
    record Mistake(String table, int number, String line, String changed) {
        String applyTo(List<String> lines) {
            List<String> all = new ArrayList<>(lines);
            all.set(number, changed);
            return String.join("\n", all) + "\n";
        }

        @Override
        public String toString() {
            return table + " " + line.strip() + "  ->  " + (changed.isEmpty() ? "(missing)" : changed.strip());
        }
    }

    private static final Pattern NUMBER = Pattern.compile("(?<![\\w.])\\d+(\\.\\d+)?(?![\\dx.])");
    private static final Pattern VALUE = Pattern.compile("(?<=\")[a-z]+\\.(?!dbc)[a-z_]+(?=\")");
    private static final Pattern SIGNAL = Pattern.compile("(?<=\")[A-Z]\\w+(?=\")");
    private static final Pattern ITEM = Pattern.compile("\"[^\"]*\"|(?<![\\w.])\\d+(?![\\w.])");
    private static final List<String> TORQUES =
            List.of("pedals.torque", "drive.torque", "limiter.torque", "limiter.regeneration");
    private static final List<List<String>> OPPOSITES = List.of(
            List.of("true", "false"),
            List.of("\"motor\"", "\"battery\""),
            List.of("\"fs\"", "\"fsae\""),
            List.of("above", "below"));

    private Mistakes() {}

    static List<Mistake> in(List<String> lines) {
        List<Mistake> all = new ArrayList<>();
        String table = "";
        for (int number = 0; number < lines.size(); number++) {
            String line = lines.get(number).replaceFirst("\\s*#.*", "");
            table = line.startsWith("[") ? line : table;
            if (line.contains("=") && !line.startsWith("show")) {
                // A name is most likely taken for one that stands near it.
                String near =
                        String.join("\n", lines.subList(Math.max(number - 2, 0), Math.min(number + 3, lines.size())));
                for (String changed : changesOf(line, near)) {
                    all.add(new Mistake(table, number, line, changed));
                }
            }
        }
        return all;
    }

    private static Set<String> changesOf(String line, String near) {
        Set<String> changes = new LinkedHashSet<>(List.of(""));
        NUMBER.matcher(line).results().forEach(found -> {
            BigDecimal number = new BigDecimal(found.group());
            Stream.of(number.movePointRight(1), number.movePointLeft(1), number.negate())
                    .forEach(other -> changes.add(
                            replace(line, found, other.stripTrailingZeros().toPlainString())));
        });
        for (Pattern name : List.of(VALUE, SIGNAL)) {
            name.matcher(line)
                    .results()
                    .forEach(found -> Stream.concat(
                                    name.matcher(near).results().map(MatchResult::group),
                                    TORQUES.contains(found.group()) ? TORQUES.stream() : Stream.empty())
                            .forEach(other -> changes.add(replace(line, found, other))));
        }
        List<MatchResult> items = ITEM.matcher(line).results().toList();
        for (int i = 1; i < items.size(); i++) {
            changes.add(replace(
                    replace(line, items.get(i), items.get(i - 1).group()),
                    items.get(i - 1),
                    items.get(i).group()));
        }
        for (List<String> pair : OPPOSITES) {
            changes.add(line.replace(pair.getFirst(), pair.getLast()));
            changes.add(line.replace(pair.getLast(), pair.getFirst()));
        }
        changes.remove(line);
        return changes;
    }

    private static String replace(String line, MatchResult place, String text) {
        return line.substring(0, place.start()) + text + line.substring(place.end());
    }
}
