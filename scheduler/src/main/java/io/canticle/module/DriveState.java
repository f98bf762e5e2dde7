package io.canticle.module;

/** The states of a {@link Role#DRIVE}, in the order of a start. */
public enum DriveState {
    OFF(0),
    /** High voltage is asked for, or is on and awaits the driver. */
    PRECHARGE(1),
    BUZZER(2),
    DRIVE(3);

    private final int code;

    DriveState(int code) {
        this.code = code;
    }

    /** The number that the drive publishes. */
    public int code() {
        return code;
    }
}
