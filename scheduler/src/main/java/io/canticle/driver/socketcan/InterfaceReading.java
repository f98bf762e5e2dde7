package io.canticle.driver.socketcan;

import io.canticle.can.PortState;
import io.canticle.linux.CanLink;

/** What one look at an interface found, packed into a long so that it reaches the loop whole and with no garbage. */
@SuppressWarnings("EnumOrdinal") // Never stored.
final class InterfaceReading {
    private static final PortState[] STATES = PortState.values();

    private static final int BITRATE_MASK = 0xFF_FFFF;
    private static final int STATE_SHIFT = 24;
    private static final int STATE_MASK = 0xF;
    private static final long FROM_CONTROLLER = 1L << 28;
    private static final long ECHOES_EARLY = 1L << 29;
    private static final long ONE_SHOT = 1L << 30;
    private static final int NEWS_SHIFT = 32;

    /** Before the first look. */
    static final long NONE = down(0);

    private InterfaceReading() {}

    /** The argument is how often the socket had brought news of the state when the look began. */
    static long down(int news) {
        return pack(news, PortState.DOWN);
    }

    static long of(int news, CanLink link, boolean echoesEarly) {
        boolean fromController = link.state() >= CanLink.ERROR_ACTIVE && link.state() <= CanLink.BUS_OFF;
        return pack(news, Interfaces.state(link))
                | Math.min(link.bitrate(), BITRATE_MASK)
                | (fromController ? FROM_CONTROLLER : 0)
                | (echoesEarly ? ECHOES_EARLY : 0)
                | ((link.modes() & CanLink.ONE_SHOT) != 0 ? ONE_SHOT : 0);
    }

    private static long pack(int news, PortState state) {
        return ((long) news << NEWS_SHIFT) | ((long) state.ordinal() << STATE_SHIFT);
    }

    static int news(long reading) {
        return (int) (reading >> NEWS_SHIFT);
    }

    static PortState state(long reading) {
        return STATES[(int) (reading >> STATE_SHIFT) & STATE_MASK];
    }

    static int bitrate(long reading) {
        return (int) reading & BITRATE_MASK;
    }

    /** False if the state follows only from the interface's flags. */
    static boolean isFromController(long reading) {
        return (reading & FROM_CONTROLLER) != 0;
    }

    static boolean echoesEarly(long reading) {
        return (reading & ECHOES_EARLY) != 0;
    }

    static boolean isOneShot(long reading) {
        return (reading & ONE_SHOT) != 0;
    }
}
