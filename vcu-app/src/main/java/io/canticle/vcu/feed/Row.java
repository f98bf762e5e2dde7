package io.canticle.vcu.feed;

import org.agrona.BitUtil;
import org.agrona.DirectBuffer;

/**
 * The car after one tick, as a view on a record. It is valid only during the call that is given it.
 *
 * <p>The record holds the lateness, a byte for each board, fault switch and event, and the values.
 */
public final class Row {
    // A board's flags.
    static final int RUNNING = 1;
    static final int TRIPPED = 2;
    static final int DRIVE_OFF = 4;

    // An event's.
    static final byte BLOCKS = 1;
    static final byte UNKNOWN = 2;
    static final byte STANDS = 3;

    /** Events past this many are still reported, but never shown as blocking. */
    static final int MAX_EVENTS = 50_000;

    private static final int BOARDS_AT = Records.BODY + Long.BYTES;

    private final DirectBuffer record;

    private final int switchesAt;
    private final int eventsAt;
    private final int valuesAt;

    Row(Catalog catalog, DirectBuffer record) {
        this.record = record;

        switchesAt = BOARDS_AT + catalog.boards().size();
        eventsAt = switchesAt + catalog.faultSwitches().size();
        valuesAt = valuesAt(catalog);
    }

    static int valuesAt(Catalog catalog) {
        int flags = catalog.boards().size()
                + catalog.faultSwitches().size()
                + Math.min(catalog.events().size(), MAX_EVENTS);
        return BOARDS_AT + BitUtil.align(flags, Long.BYTES);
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
        return (record.getByte(BOARDS_AT + board) & RUNNING) != 0;
    }

    public boolean isTripped(int board) {
        return (record.getByte(BOARDS_AT + board) & TRIPPED) != 0;
    }

    /** Only meaningful on a board that allows tuning. */
    public boolean isDriveOff(int board) {
        return (record.getByte(BOARDS_AT + board) & DRIVE_OFF) != 0;
    }

    public boolean isSwitchedOn(int faultSwitch) {
        return record.getByte(switchesAt + faultSwitch) != 0;
    }

    /** Whether the event's condition goes on, whether or not that blocks. */
    public boolean stands(int event) {
        return event < MAX_EVENTS && record.getByte(eventsAt + event) != 0;
    }

    public boolean blocks(int event) {
        return stands(event) && record.getByte(eventsAt + event) != STANDS;
    }

    /** Whether it blocks only because it has not been ruled out since the start. */
    public boolean isUnknown(int event) {
        return blocks(event) && record.getByte(eventsAt + event) == UNKNOWN;
    }
}
