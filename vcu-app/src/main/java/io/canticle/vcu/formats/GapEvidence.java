package io.canticle.vcu.formats;

import io.canticle.text.LineReader;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Tells {@code candump -td}, whose times are gaps, from {@code -tz}, which prints them alike. Times since the start
 * keep reaching new highs, even if some repeat or are out of order. So the first hundred are taken for gaps if they
 * have more falls than new highs, or never rise at all.
 */
final class GapEvidence {
    /** With either option, the seconds have three digits. */
    private static final Pattern SHORT_TIME = Pattern.compile("\\((\\d{3}\\.\\d{1,9})\\)\\s+(\\S+)\\s[^#]*[\\[{]");

    private static final int LINES = 100;

    /** In a log of no more steps than this, one fall is enough. */
    private static final int FEW_STEPS = 8;

    private int seen;
    private int steps;
    private int falls;
    private int newHighs;
    private long highestNs;
    private int repeats;
    private boolean advances;
    private long lastNs;
    private final Map<String, Long> lastOnBusNs = new HashMap<>();

    private GapEvidence() {}

    /** It reads only the lines that are there already. Those of a pipe come later, through {@link #add}. */
    static GapEvidence from(String first, LineReader rest) throws IOException {
        GapEvidence evidence = new GapEvidence();
        String line = first;
        for (int read = 0; line != null && read < LINES; read++) {
            Matcher time = SHORT_TIME.matcher(line);
            if (time.find()) {
                evidence.add(evidence.seen, Math.round(1e9 * Double.parseDouble(time.group(1))), time.group(2));
            }
            line = TextFrames.ahead(rest);
        }
        return evidence.seen > 0 ? evidence : none();
    }

    static GapEvidence none() {
        GapEvidence evidence = new GapEvidence();
        evidence.seen = LINES;
        return evidence;
    }

    /** Frames count from 0. One that has been seen, or that follows the verdict, changes nothing. */
    void add(long number, long timeNs, String bus) {
        if (number != seen || seen == LINES) {
            return;
        }
        // Only the first of the gaps is 0.
        advances |= seen++ > 0 && (timeNs == 0 || (lastNs > 0 && timeNs > lastNs));
        steps += lastNs > 0 ? 1 : 0;
        falls += timeNs < lastNs ? 1 : 0;
        newHighs += highestNs > 0 && timeNs > highestNs ? 1 : 0;
        highestNs = Math.max(highestNs, timeNs);
        lastNs = timeNs;
        Long beforeNs = lastOnBusNs.put(bus, timeNs);
        repeats += beforeNs != null && beforeNs > 0 && timeNs == beforeNs ? 1 : 0;
    }

    boolean showsGaps() {
        return falls > (steps > FEW_STEPS ? newHighs + 1 : 0) || (repeats > 0 && !advances);
    }
}
