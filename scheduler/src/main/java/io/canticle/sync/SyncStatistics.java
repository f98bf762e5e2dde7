package io.canticle.sync;

/**
 * How time sync has gone.
 *
 * @param offsetNs how far ahead the master was at the last measurement, as estimated
 * @param driftPpm how much faster the master's clock runs than this board's
 * @param samples pairs of frames that were sent or measured
 * @param rejected frames that were malformed, repeated, out of sequence, too late, or had a bad CRC
 * @param outliers measurements that were too far from the rest to be believed
 * @param masterLosses times that the master went silent
 * @param timeChanges times that the master came back with another time
 * @param rivalFrames frames from a second master
 */
public record SyncStatistics(
        SyncState state,
        long offsetNs,
        double driftPpm,
        long samples,
        long rejected,
        long outliers,
        long masterLosses,
        long timeChanges,
        long rivalFrames) {}
