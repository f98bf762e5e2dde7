package io.canticle.vcu.feed;

/**
 * The layout of the feed's records, in the processor's byte order. It is private to one version of the program: the
 * feed's file has that version in its name.
 */
final class Records {
    // Each record begins with these fields, and its length is a multiple of 8.
    static final int LENGTH = 0;
    static final int TYPE = 4;
    /** Counts every record that was made, so that a reader sees each loss, wherever it happened. */
    static final int SEQUENCE = 8;

    static final int INDEX = 12;
    /** Since the run began. */
    static final int TIME = 16;

    static final int BODY = 24;

    /** After a tick: see {@link Row}. */
    static final int ROW = 1;
    /** The index is the bus. The id, the form, and the data in words. */
    static final int FRAME = 2;
    /** The index is into {@link Catalog#reports}. Its value, its module time, and its cause or -1. */
    static final int EVENT = 3;
    /** The index is a cyclic frame. How far its start was off its period. */
    static final int WIRE = 4;
    /** The index is the setting. Its numbers. Sent on a change, and once a second. */
    static final int SETTING = 5;
    /** The index is the answer. The request's number. */
    static final int ANSWER = 6;
    /** The index is a fault that has happened. Its count and its first value, at its first time. Sent once a second. */
    static final int TOTAL = 7;
    /** The first record, and once a second: the Unix time at which the run began, or 0 in virtual time. */
    static final int CLOCK = 8;
    /** The run has ended in order. */
    static final int END = 9;

    /** A double for each of the catalog's counters. Sent ten times a second. */
    static final int COUNTERS = 10;

    /** The index is a board that has been switched on again. */
    static final int REBOOT = 11;

    /** The index is the newest event that had a cause, at its time. The cause. Sent once a second. */
    static final int EXPLAINED = 12;

    private Records() {}
}
