package io.canticle.car.board;

import io.canticle.analysis.Workload;
import io.canticle.can.BusRate;
import io.canticle.can.CanFrame;
import io.canticle.can.FrameListener;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Measures, on the bus, how often each of a board's cyclic ids appears. It does not allocate as it listens. */
public final class CycleMeter implements FrameListener {
    /**
     * One id: what was planned, and what was seen.
     *
     * @param shortestNs the shortest time between two frames, if there were two
     */
    public record Measured(
            String name,
            Workload.Frame planned,
            long offsetNs,
            long count,
            OptionalLong shortestNs,
            OptionalLong longestNs) {}

    private static final class Cycle {
        final String name;
        final Workload.Frame planned;
        final long offsetNs;
        long count;
        private long lastNs;
        private long shortestNs = Long.MAX_VALUE;
        private long longestNs;

        /** Frames that share an id cannot be told apart. They are measured together, against the shortest period. */
        Cycle(List<Workload.Frame> sharing, long tickNs) {
            name = sharing.stream().map(Workload.Frame::name).collect(Collectors.joining(" + "));
            planned = Collections.min(sharing, Comparator.comparingLong(Workload.Frame::periodNs));
            offsetNs = planned.offset() * tickNs;
        }

        Measured measured() {
            return new Measured(
                    name,
                    planned,
                    offsetNs,
                    count,
                    count < 2 ? OptionalLong.empty() : OptionalLong.of(shortestNs),
                    count < 2 ? OptionalLong.empty() : OptionalLong.of(longestNs));
        }
    }

    /** How long a simulated bus had been busy when the run began. */
    long wireBusyBeforeNs;

    private final BusRate rate;
    private long busyNs;
    private List<Cycle> cycles = List.of();
    private long[] ranks = {};

    CycleMeter(BusRate rate) {
        this.rate = rate;
    }

    void watch(Workload workload, String bus) {
        Map<Long, List<Workload.Frame>> byRank = workload.frames().stream()
                .filter(frame -> frame.bus().equals(bus) && frame.offset() >= 0)
                .collect(Collectors.groupingBy(frame -> frame.frame().rank(), TreeMap::new, Collectors.toList()));
        cycles = byRank.values().stream()
                .map(sharing -> new Cycle(sharing, workload.tickNs()))
                .toList();
        ranks = byRank.keySet().stream().mapToLong(rank -> rank).toArray();
    }

    void forget(long wireBusyNs) {
        wireBusyBeforeNs = wireBusyNs;
        busyNs = 0;
        for (Cycle cycle : cycles) {
            cycle.count = 0;
            cycle.shortestNs = Long.MAX_VALUE;
            cycle.longestNs = 0;
        }
    }

    /** The most urgent first. */
    public List<Measured> cycles() {
        return cycles.stream().map(Cycle::measured).toList();
    }

    /** The time of all frames that were seen, without stuff bits. */
    long busyNs() {
        return busyNs;
    }

    @Override
    public void onFrame(CanFrame frame) {
        busyNs += rate.shortestNs(frame);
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
