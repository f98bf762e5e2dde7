package io.canticle.vcu.run;

import io.canticle.can.CanFrame;
import io.canticle.can.FrameListener;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;

/** Measures, on the bus, how often each cyclic message appears. It does not allocate as it listens. */
public final class CycleMeter implements FrameListener {
    /** One cyclic message: what was planned, and what was seen. */
    public static final class Cycle {
        public final String name;
        public final CanFrame frame;
        public final long cycleUs;
        public final long offsetUs;
        private long count;
        private long lastNs;
        private long shortestNs = Long.MAX_VALUE;
        private long longestNs;

        public Cycle(String name, CanFrame frame, long cycleUs, long offsetUs) {
            this.name = name;
            this.frame = frame;
            this.cycleUs = cycleUs;
            this.offsetUs = offsetUs;
        }

        public long count() {
            return count;
        }

        /** The shortest time between two frames, if there were two. */
        public OptionalLong shortestNs() {
            return count < 2 ? OptionalLong.empty() : OptionalLong.of(shortestNs);
        }

        public OptionalLong longestNs() {
            return count < 2 ? OptionalLong.empty() : OptionalLong.of(longestNs);
        }
    }

    private final List<Cycle> cycles = new ArrayList<>();
    private long[] ranks = {};

    void watch(List<Cycle> more) {
        cycles.addAll(more);
        cycles.sort(Comparator.comparingLong(cycle -> cycle.frame.rank()));
        ranks = cycles.stream().mapToLong(cycle -> cycle.frame.rank()).toArray();
    }

    /** The most urgent first. */
    public List<Cycle> cycles() {
        return List.copyOf(cycles);
    }

    @Override
    public void onFrame(CanFrame frame) {
        int index = Arrays.binarySearch(ranks, frame.rank());
        if (index < 0) {
            return;
        }
        Cycle cycle = cycles.get(index);
        if (cycle.count++ > 0) {
            cycle.shortestNs = Math.min(cycle.shortestNs, frame.timestampNs() - cycle.lastNs);
            cycle.longestNs = Math.max(cycle.longestNs, frame.timestampNs() - cycle.lastNs);
        }
        cycle.lastNs = frame.timestampNs();
    }
}
