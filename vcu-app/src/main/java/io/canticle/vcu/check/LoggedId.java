package io.canticle.vcu.check;

import io.canticle.can.CanFrame;
import io.canticle.car.support.Units;
import io.canticle.vcu.support.LoggedFrame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;

/** The data frames of one id on one interface. It keeps a few runs of them, spread evenly over the log. */
final class LoggedId {
    private static final int RUN = 16;

    final CanFrame first;
    final Gaps gaps = new Gaps(Long.MAX_VALUE);
    int shortest = Integer.MAX_VALUE;
    int longest;
    boolean hasFd;
    long lastNs;
    /** From the start of its stretch of the log to its first frame. */
    long firstAfterNs;
    /** Those that are given its frames. */
    List<ObjLongConsumer<CanFrame>> listeners = List.of();

    private final int capacity;
    private final List<Kept> kept = new ArrayList<>();
    /** From the start of one run to the next. A power of two. */
    private long stride = RUN;

    private record Kept(CanFrame frame, long gapNs) {}

    /** A frame, and the one that came just before it. */
    record Pair(CanFrame before, CanFrame after) {}

    /** The number of runs must be even. */
    LoggedId(CanFrame first, int runs) {
        this.first = new CanFrame().copyFrom(first);
        capacity = runs * RUN;
    }

    static long key(CanFrame frame) {
        return LoggedFrame.key(frame.id(), frame.isExtended());
    }

    long key() {
        return key(first);
    }

    String text() {
        return Units.id(first.id(), first.isExtended());
    }

    void add(CanFrame frame, long timeNs, long stretchStartNs) {
        boolean keep = (gaps.times & (stride - 1)) < RUN;
        firstAfterNs = gaps.times == 0 ? timeNs - stretchStartNs : firstAfterNs;
        shortest = Math.min(shortest, frame.length());
        longest = Math.max(longest, frame.length());
        hasFd |= frame.isFd();
        long gapNs = gaps.add(timeNs);
        if (keep && kept.size() == capacity) {
            for (int run = capacity / RUN - 1; run > 0; run -= 2) {
                kept.subList(run * RUN, (run + 1) * RUN).clear();
            }
            stride *= 2;
        }
        if (keep) {
            kept.add(new Kept(new CanFrame().copyFrom(frame), gapNs));
        }
    }

    List<CanFrame> frames() {
        return kept.stream().map(Kept::frame).toList();
    }

    List<Pair> pairs() {
        return IntStream.range(0, kept.size())
                .filter(i -> i % RUN > 0 && kept.get(i).gapNs != Gaps.NONE)
                .mapToObj(i -> new Pair(kept.get(i - 1).frame, kept.get(i).frame))
                .toList();
    }

    /** The usual gap, or 0 if there is none. Gaps of two periods are left out, since a logger can lose most frames. */
    long periodNs() {
        long[] all = kept.stream()
                .mapToLong(Kept::gapNs)
                .filter(gap -> gap != Gaps.NONE)
                .sorted()
                .toArray();
        if (all.length == 0) {
            return 0;
        }
        long quartileNs = all[all.length / 4];
        // Very short gaps come from frames that were sent or stamped in bunches.
        return 4 * quartileNs <= all[all.length / 2]
                ? gaps.meanNs()
                : all[
                        (int) Arrays.stream(all)
                                        .filter(gap -> gap <= quartileNs + quartileNs / 2)
                                        .count()
                                / 2];
    }

    /** The share of its frames that are missing, if it is cyclic. 0 where that is too little to be sure of. */
    double shareLost() {
        double lost = 1 - (double) Math.max(periodNs(), 1) / (double) Math.max(gaps.meanNs(), 1);
        return lost < 0.1 ? 0 : lost;
    }

    /** Such as "8", or "4 to 6". */
    String lengths() {
        return Remarks.range(shortest, longest, "");
    }
}
