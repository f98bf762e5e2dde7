package io.canticle.vcu.feed;

import org.agrona.BitUtil;
import org.agrona.DirectBuffer;

/**
 * The car after one tick, as a view on a record. It is valid only during the call that is given it.
 *
 * <p>The record holds the lateness, each board's tick, a byte for each board, fault switch and event, and the values.
 */
public final class Row {
    // A board's flags.
    static final int RUNNING = 1;
    static final int TRIPPED = 2;
    static final int DRIVE_OFF = 4;

    // An event's.
    static final byte BLOCKS = 1;
    static final byte UNKNOWN = 2;

    /** Events past this many are still reported, but never shown as blocking. */
    static final int MAX_EVENTS = 50_000;

    private static final int TICKS_AT = Records.BODY + Long.BYTES;

    private final DirectBuffer record;
    private final int boardsAt;
    private final int switchesAt;
    private final int eventsAt;
    private final int valuesAt;

    Row(Catalog catalog, DirectBuffer record) {
        this.record = record;
        boardsAt = TICKS_AT + Long.BYTES * catalog.boards().size();
        switchesAt = boardsAt + catalog.boards().size();
        eventsAt = switchesAt + catalog.faultSwitches().size();
        valuesAt = valuesAt(catalog);
    }

    static int valuesAt(Catalog catalog) {
        int flags = catalog.boards().size()
                + catalog.faultSwitches().size()
                + Math.min(catalog.events().size(), MAX_EVENTS);
        return TICKS_AT + Long.BYTES * catalog.boards().size() + BitUtil.align(flags, Long.BYTES);
    }

    /** The number of the board's last tick since it was switched on, counting those that it missed. */
    public long tick(int board) {
        return record.getLong(TICKS_AT + Long.BYTES * board);
    }

    public long latenessNs() {
        return record.getLong(Records.BODY);
    }

    /** NaN if it is unknown. */
    public double value(int index) {
        return record.getDouble(valuesAt + Double.BYTES * index);
    }

    /** Whether the board is on, and its modules have started. */
    public boolean isRunning(int board) {
        return (record.getByte(boardsAt + board) & RUNNING) != 0;
    }

    public boolean isTripped(int board) {
        return (record.getByte(boardsAt + board) & TRIPPED) != 0;
    }

    /** Only meaningful on a board that allows tuning. */
    public boolean isDriveOff(int board) {
        return (record.getByte(boardsAt + board) & DRIVE_OFF) != 0;
    }

    public boolean isSwitchedOn(int faultSwitch) {
        return record.getByte(switchesAt + faultSwitch) != 0;
    }

    public boolean blocks(int event) {
        return event < MAX_EVENTS && record.getByte(eventsAt + event) != 0;
    }

    /** Whether it blocks only because it has not been ruled out since the start. */
    public boolean isUnknown(int event) {
        return blocks(event) && record.getByte(eventsAt + event) == UNKNOWN;
    }
}
