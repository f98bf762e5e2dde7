package io.canticle.driver.mcp2515;

/** The mode that has been asked for, and the one that the chip was last set up for. */
final class Modes {
    Mcp2515Mode wanted;
    boolean sleepWanted;
    boolean wakeOnBus;

    /** Whether the mode or the filters have been asked to change since the last set-up. */
    boolean changeWanted;

    boolean imageChanged;

    /** The mode and one-shot bits of CANCTRL that the last set-up asked for. */
    int control;

    Modes(Mcp2515Mode first) {
        wanted = first;
    }

    /** Has a set-up that is beginning end in what is wanted now. */
    void aim(SetUp setUp, Receiver receiver) {
        control = sleepWanted ? Registers.MODE_SLEEP : wanted.control;
        setUp.aim(control, wakeOnBus);
        if (isListening()) {
            receiver.expectDamage();
        }
        changeWanted = false;
        imageChanged = false;
    }

    boolean maySend() {
        return !sleepWanted && wanted != Mcp2515Mode.LISTEN_ONLY;
    }

    /** A sleeping chip wakes into listen-only mode. */
    boolean isListening() {
        return control == Registers.MODE_LISTEN_ONLY || isAsleep();
    }

    boolean isAsleep() {
        return control == Registers.MODE_SLEEP;
    }
}
