package io.canticle.text;

import io.canticle.Internal;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.function.ToLongFunction;

/** Helpers for the text of messages. */
public final class Text {
    private static final int MAX_QUOTED = 60;

    private Text() {}

    /** The text with all that could steer a terminal, such as escapes and line breaks, written out as codes. */
    @Internal
    public static String printable(String text) {
        StringBuilder safe = new StringBuilder();
        text.codePoints().forEach(c -> {
            int type = Character.getType(c);
            if (type == Character.CONTROL
                    || type == Character.FORMAT
                    || type == Character.LINE_SEPARATOR
                    || type == Character.PARAGRAPH_SEPARATOR
                    || type == Character.SURROGATE) {
                safe.append(String.format(Locale.ROOT, "\\u%04X", c));
            } else {
                safe.appendCodePoint(c);
            }
        });
        return safe.toString();
    }

    /** In quotes, printable, and cut short if it is long. */
    public static String quote(String text) {
        return '"' + printable(text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text) + '"';
    }

    /** {@code ; did you mean "x"?} if one of the known words is near, and otherwise nothing. */
    public static String didYouMean(String typed, Collection<String> known) {
        String word = typed.toLowerCase(Locale.ROOT);
        int limit = Math.max(1, word.length() / 3);
        ToLongFunction<String> distance = other -> editDistance(word, other.toLowerCase(Locale.ROOT));
        return known.stream()
                .filter(other -> word.length() <= MAX_QUOTED && Math.abs(other.length() - word.length()) <= limit)
                .filter(other -> distance.applyAsLong(other) <= limit)
                .min(Comparator.comparingLong(distance))
                .map(near -> "; did you mean " + quote(near) + "?")
                .orElse("");
    }

    /** Insertions, deletions, changes, and swaps of neighbours. */
    private static int editDistance(String a, String b) {
        int[][] cost = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int change = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(change, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[a.length()][b.length()];
    }

    static String describe(Path file, IOException failure) {
        if (Files.isDirectory(file)) {
            return "this is a folder, not a file";
        }
        Path folder = file.toAbsolutePath().getParent();
        return switch (failure) {
            case NoSuchFileException _ ->
                folder == null || Files.isDirectory(folder) ? "no such file" : "no such folder";
            case AccessDeniedException _ -> "permission denied";
            case FileSystemException other when other.getReason() != null -> other.getReason();
            default -> String.valueOf(failure.getMessage());
        };
    }

    /** As its {@code toString}, which is the user's code and may throw too. */
    @Internal
    public static String thrown(Throwable failure) {
        try {
            return failure.toString();
        } catch (Throwable again) {
            return failure.getClass().getName();
        }
    }
}
