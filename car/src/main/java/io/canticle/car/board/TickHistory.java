package io.canticle.car.board;

import io.canticle.module.Event;
import io.canticle.module.ModuleHost;
import io.canticle.scheduler.TickListener;
import java.util.Arrays;
import java.util.function.LongSupplier;
import org.HdrHistogram.Histogram;

/** What the report needs to know of single ticks, in fixed memory however long the run is. */
public final class TickHistory implements TickListener {
    private static final int BUCKETS = 400;
    private static final int MAX_STEPS = 256;
    private static final int FIRST_TICKS = 100;
    private static final long HIGHEST_NS = 3_600_000_000_000L;

    public final Histogram runNs = new Histogram(HIGHEST_NS, 2);

    /** Read on entry to the first task. A missed tick counts with the time until the next entry. */
    public final Histogram entryLatenessNs = new Histogram(HIGHEST_NS, 3);

    public long longestOfFirstNs;
    public long ticksPerBucket = 1;
    public long worstNs;
    public long lastLatenessNs;

    private final long[] worstLatenessNs = new long[BUCKETS];
    private Event[] faults = {};
    private long[] firstFaultRunNs = {};
    private long ticks;
    private long periodNs = 1;
    private LongSupplier lastEntryNs = () -> 0;

    Runnable[] afterEachTick = {};

    void watch(ModuleHost host) {
        periodNs = host.workload().tickNs();
        lastEntryNs = host::entryLatenessNs;
        faults = host.events().stream().filter(Event::isFault).toArray(Event[]::new);
        firstFaultRunNs = new long[faults.length];
    }

    @Override
    public void afterTick(long spinLatenessNs, long tookNs) {
        long missed = spinLatenessNs / periodNs;
        long entryNs = Math.max(lastEntryNs.getAsLong(), 0);
        long latenessNs = missed * periodNs + entryNs;
        long stride = missed / MAX_STEPS + 1;
        for (long i = 0; i <= missed; i += stride) {
            entryLatenessNs.recordValueWithCount(
                    Math.min(latenessNs - i * periodNs, HIGHEST_NS), Math.min(stride, missed + 1 - i));
        }
        if (ticks == BUCKETS * ticksPerBucket) {
            for (int i = 0; i < BUCKETS; i++) {
                worstLatenessNs[i] = 2 * i < BUCKETS ? Math.max(worstLatenessNs[2 * i], worstLatenessNs[2 * i + 1]) : 0;
            }
            ticksPerBucket *= 2;
        }
        if (latenessNs > worstNs) {
            worstNs = latenessNs;
        }
        int bucket = (int) (ticks / ticksPerBucket);
        worstLatenessNs[bucket] = Math.max(worstLatenessNs[bucket], latenessNs);
        longestOfFirstNs = ticks++ < FIRST_TICKS ? Math.max(longestOfFirstNs, tookNs) : longestOfFirstNs;
        runNs.recordValue(Math.min(tookNs, HIGHEST_NS));
        for (int i = 0; i < faults.length; i++) {
            if (firstFaultRunNs[i] == 0 && faults[i].count() > 0) {
                firstFaultRunNs[i] = tookNs;
            }
        }
        lastLatenessNs = latenessNs;
        for (Runnable action : afterEachTick) {
            action.run();
        }
    }

    /** The worst lateness in each group of {@link #ticksPerBucket} ticks. */
    public long[] worstLatenessNs() {
        return Arrays.copyOf(worstLatenessNs, (int) Math.ceilDiv(ticks, ticksPerBucket));
    }

    /** How long the tick took in which the fault was first reported. */
    public long firstRunNs(Event fault) {
        return firstFaultRunNs[Arrays.asList(faults).indexOf(fault)];
    }
}
