package io.canticle.driver.socketcan;

import io.canticle.can.BusRate;
import io.canticle.linux.CanInterface;
import io.canticle.linux.CanLink;
import io.canticle.linux.Errno;
import io.canticle.realtime.HelperThread;
import java.util.function.Consumer;

/**
 * Looks at an interface ten times a second, on a thread of its own. It binds the socket when the interface appears,
 * warns of its settings, and leaves a {@link InterfaceReading} for the loop. It allocates only when it binds or the
 * settings change, since a garbage collection would stop the loop too.
 */
final class InterfaceKeeper {
    private static final long PERIOD_NS = 100_000_000;
    private static final int NO_INDEX = 0;

    private final String name;
    private final CanLink link;
    private final CanInterface binder;
    private final BusRate wanted;
    private final Consumer<String> warnings;
    private final HelperThread thread;

    // Written by the loop's thread.
    private volatile int news;
    private volatile int losses;

    private volatile long reading = InterfaceReading.NONE;
    private volatile int lastErrno;

    private int boundIndex = NO_INDEX;
    private int boundAtLosses;
    private int checkedIndex = NO_INDEX;
    private int checkedBitrate;
    private int checkedDataBitrate;
    private int checkedModes;
    private boolean echoesEarly;

    InterfaceKeeper(String name, CanLink link, CanInterface binder, BusRate wanted, Consumer<String> warnings) {
        this.name = name;
        this.link = link;
        this.binder = binder;
        this.wanted = wanted;
        this.warnings = warnings;
        thread = new HelperThread(name, PERIOD_NS, this::look);
    }

    void start() {
        thread.start();
    }

    /** Returns 0 if the socket is bound to an interface that is up, or else a negative errno. */
    int look() {
        int newsBefore = news;
        int lossesBefore = losses;
        int result = link.read();
        if (result < 0 && result != -Errno.ENODEV && result != -Errno.EINVAL) {
            // A question that failed says nothing about the interface.
            return result;
        }
        result = result < 0 ? result : attach(lossesBefore);
        if (result < 0) {
            boundIndex = NO_INDEX;
            lastErrno = -result;
            reading = InterfaceReading.down(newsBefore);
        } else {
            checkSettings();
            reading = InterfaceReading.of(newsBefore, link, echoesEarly);
        }
        return result;
    }

    private int attach(int lossesBefore) {
        if (!link.isUp()) {
            return -Errno.ENETDOWN;
        }
        if (wanted.dataBitrate() > 0 && !link.carriesFd()) {
            return -Errno.EMSGSIZE;
        }
        if (boundIndex == link.index() && boundAtLosses == lossesBefore) {
            return 0;
        }
        if (boundIndex != link.index() && boundIndex != NO_INDEX) {
            // Replaced between two looks. The port must learn of the loss, and a write may have used up its report.
            return -Errno.ENODEV;
        }
        boundIndex = link.index();
        boundAtLosses = lossesBefore;
        return binder.attach(boundIndex);
    }

    private void checkSettings() {
        if (checkedIndex != link.index()
                || checkedBitrate != link.bitrate()
                || checkedModes != link.modes()
                || checkedDataBitrate != link.dataBitrate()) {
            checkedDataBitrate = link.dataBitrate();
            checkedIndex = link.index();
            checkedBitrate = link.bitrate();
            checkedModes = link.modes();
            InterfaceStatus status = InterfaceStatus.of(name, link);
            echoesEarly = status.echoesEarly();
            status.warnings(wanted).forEach(warnings);
        }
    }

    long reading() {
        return reading;
    }

    /** Whether the look began after the socket's last news. */
    boolean isCurrent(long someReading) {
        return InterfaceReading.news(someReading) == news;
    }

    /** The socket has brought news of the state, which puts all earlier readings out of date. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // One thread writes it.
    void onStateReported() {
        news++;
    }

    /** The socket has lost its interface, and must be bound again. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // One thread writes it.
    void onLost() {
        losses++;
        onStateReported();
    }

    String problem() {
        return lastErrno == 0 ? "" : Interfaces.explain(name, lastErrno, wanted);
    }

    void close() {
        thread.close();
        link.close();
    }
}
