package io.canticle.sync;

/** Where a board's time comes from. */
public enum SyncState {
    /** It takes no part in time sync. */
    OFF(0),
    MASTER(1),
    /** A follower that has not locked yet. */
    SEARCHING(2),
    LOCKED(3),
    /** The master has gone silent, and the last rate is held. */
    HOLDOVER(4),
    /** The master's time has changed, and this board is slewing into step with it. */
    CATCHING_UP(5);

    private final int code;

    SyncState(int code) {
        this.code = code;
    }

    /** Its number in roll calls. */
    public int code() {
        return code;
    }
}
