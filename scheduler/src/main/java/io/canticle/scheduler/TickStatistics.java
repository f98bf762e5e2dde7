package io.canticle.scheduler;

/**
 * What the scheduler has done since it was built.
 *
 * <p>Lateness runs from the ideal time of a tick to its start. A missed tick counts too, with the time until the next
 * tick that ran, so a stall weighs as much as it lasted. Percentiles are rounded up, by 0.1 % at most.
 *
 * @param ticks ticks that ran
 * @param missedTicks ticks that were skipped because their whole period had passed
 * @param overruns ticks whose tasks together took longer than a period
 * @param failures exceptions from tasks, background work and handed-over changes
 */
public record TickStatistics(
        long ticks,
        long missedTicks,
        long overruns,
        long failures,
        long latenessP50Ns,
        long latenessP99Ns,
        long latenessP999Ns,
        long latenessMaxNs) {}
