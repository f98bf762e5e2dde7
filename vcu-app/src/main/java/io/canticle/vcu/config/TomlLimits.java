package io.canticle.vcu.config;

import io.canticle.text.InputException;
import java.util.ArrayDeque;
import java.util.Deque;

/** Refuses a configuration that would exhaust the TOML parser's stack or the heap, before the parser sees it. */
final class TomlLimits {
    static final int MAX_BYTES = 128 << 10;

    private static final int MAX_DEPTH = 16;

    private final String file;
    private final String text;
    private int at;

    private TomlLimits(String file, String text) {
        this.file = file;
        this.text = text;
    }

    static void check(String file, String text) {
        if (text.length() > MAX_BYTES) {
            throw new InputException(file, "the configuration is larger than the limit of 128 kB");
        }
        new TomlLimits(file, text).scan();
    }

    /** A closing bracket of the wrong kind closes nothing, as in the parser. */
    private void scan() {
        Deque<Character> closers = new ArrayDeque<>();
        while (at < text.length()) {
            char c = text.charAt(at++);
            if (c == '#') {
                skipPast("\n", false);
            } else if (c == '"' || c == '\'') {
                skipString(String.valueOf(c));
            } else if (c == '[' || c == '{') {
                closers.push(c == '[' ? ']' : '}');
            } else if (!closers.isEmpty() && closers.getFirst() == c) {
                closers.pop();
            }
            if (closers.size() > MAX_DEPTH) {
                throw new InputException(
                        file,
                        text.substring(0, at).lines().count(),
                        "brackets are nested more than " + MAX_DEPTH + " deep");
            }
        }
    }

    private void skipString(String quote) {
        boolean multiline = text.startsWith(quote.repeat(2), at);
        at += multiline ? 2 : 0;
        skipPast(multiline ? quote.repeat(3) : quote, quote.equals("\""));
        while (multiline && text.startsWith(quote, at)) {
            at++;
        }
    }

    /** An end of one character is also taken to stand at the end of the line. */
    private void skipPast(String end, boolean escapes) {
        while (at < text.length() && !text.startsWith(end, at) && (end.length() > 1 || text.charAt(at) != '\n')) {
            at += escapes && text.charAt(at) == '\\' ? 2 : 1;
        }
        at += end.length();
    }
}
