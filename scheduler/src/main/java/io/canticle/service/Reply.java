package io.canticle.service;

import io.canticle.can.CanFrame;

/**
 * One frame of a board's answer. The first is for endpoint 0, the board itself: its type is the number of frames that
 * follow, and its status is 0 while the modules wait to start, 1 while they run, and 2 after a trip.
 *
 * @param sync the code of the board's sync state
 * @param boot drawn at each start, so that two boards with one address can be told apart
 */
public record Reply(int address, int endpoint, int profile, int type, int status, int result, int sync, int boot) {
    public static final int OK = 0;
    public static final int BAD_REQUEST = 1;
    public static final int INSTRUCTIONS_OFF = 2;
    public static final int UNKNOWN_CODE = 3;
    public static final int REFUSED = 4;

    static Reply of(CanFrame frame) {
        return new Reply(
                frame.id() - Request.ID,
                frame.getByte(1),
                frame.getByte(2),
                frame.getByte(3),
                frame.getByte(4),
                frame.getByte(5) >> 4,
                syncOf(frame),
                frame.getByte(6) | (frame.getByte(7) << 8));
    }

    static int syncOf(CanFrame frame) {
        return frame.getByte(5) & 0x0F;
    }

    static boolean isReply(CanFrame frame, int sequence) {
        int address = frame.id() - Request.ID;
        return address >= 1
                && address <= Request.MAX_ADDRESS
                && frame.dataLength() == 8
                && frame.getByte(0) == sequence;
    }
}
