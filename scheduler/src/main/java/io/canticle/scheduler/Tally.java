package io.canticle.scheduler;

import org.jspecify.annotations.Nullable;

/** The running figures behind {@link TaskStatistics}. */
final class Tally {
    long runs;
    long skippedRuns;
    private long totalRunNs;
    private long maxRunNs;
    private long totalLatenessNs;
    private long maxLatenessNs;
    private long overruns;
    private long failures;
    private @Nullable Throwable lastFailure;

    void reset() {
        runs = 0;
        skippedRuns = 0;
        totalRunNs = 0;
        maxRunNs = 0;
        totalLatenessNs = 0;
        maxLatenessNs = 0;
        overruns = 0;
        failures = 0;
        lastFailure = null;
    }

    void timed(long latenessNs, long runNs, long budgetNs) {
        totalRunNs += runNs;
        maxRunNs = Math.max(maxRunNs, runNs);
        totalLatenessNs += latenessNs;
        maxLatenessNs = Math.max(maxLatenessNs, latenessNs);
        if (budgetNs > 0 && runNs > budgetNs) {
            overruns++;
        }
    }

    /** Returns how often it has now failed. */
    long failed(Throwable failure) {
        lastFailure = failure;
        return ++failures;
    }

    TaskStatistics snapshot(String name, int controller) {
        long divisor = Math.max(runs, 1);
        return new TaskStatistics(
                name,
                controller,
                runs,
                skippedRuns,
                totalRunNs / divisor,
                maxRunNs,
                totalLatenessNs / divisor,
                maxLatenessNs,
                overruns,
                failures,
                lastFailure);
    }
}
