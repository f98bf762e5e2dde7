package io.canticle.analysis;

/**
 * Frames that take up to {@code costNs} of the bus, at least {@code periodNs} apart, each queued up to {@code jitterNs}
 * late.
 */
record FrameStream(long costNs, long periodNs, long jitterNs) {
    /** How many can be queued in a window of this length. */
    long count(long windowNs) {
        return Math.ceilDiv(windowNs + jitterNs, periodNs);
    }
}
