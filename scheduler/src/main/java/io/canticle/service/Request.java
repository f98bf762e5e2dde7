package io.canticle.service;

import io.canticle.can.CanFrame;
import java.util.stream.IntStream;

/**
 * What is asked of the boards. A filter is a number, or {@link #ANY}.
 *
 * @param endpoint 0 is the board itself, and modules count from 1
 * @param statusOrCode a filter in a roll call, and the board-wide code in an instruction
 */
public record Request(
        boolean instruction, int address, int endpoint, int profile, int type, int statusOrCode, int argument) {
    public static final int ANY = 0xFF;
    public static final int MAX_ADDRESS = 63;

    /** Extended. Each board replies on this id plus its address. */
    public static final int ID = 0x1FFF_FF00;

    static final int ROLL_CALL = 1;
    static final int INSTRUCTION = 2;

    // The bytes of a request.
    static final int OPERATION = 0;
    static final int SEQUENCE = 1;
    static final int ADDRESS = 2;
    static final int ENDPOINT = 3;
    static final int PROFILE = 4;
    static final int TYPE = 5;
    static final int STATUS_OR_CODE = 6;
    static final int ARGUMENT = 7;

    public Request {
        if (!IntStream.of(address, endpoint, profile, type, statusOrCode, argument)
                .allMatch(value -> value >= 0 && value <= 0xFF)) {
            throw new IllegalArgumentException("each number in a request is from 0 to 255");
        }
        if (address == ANY ? instruction : address < 1 || address > MAX_ADDRESS) {
            throw new IllegalArgumentException("an address is from 1 to 63, and an instruction needs one");
        }
    }

    void fill(CanFrame frame, int sequence) {
        frame.extended(ID)
                .data(8, 0)
                .setByte(OPERATION, instruction ? INSTRUCTION : ROLL_CALL)
                .setByte(SEQUENCE, sequence)
                .setByte(ADDRESS, address)
                .setByte(ENDPOINT, endpoint)
                .setByte(PROFILE, profile)
                .setByte(TYPE, type)
                .setByte(STATUS_OR_CODE, statusOrCode)
                .setByte(ARGUMENT, argument);
    }
}
