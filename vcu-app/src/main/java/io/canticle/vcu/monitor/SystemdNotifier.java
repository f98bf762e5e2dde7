package io.canticle.vcu.monitor;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.canticle.car.board.Board;
import io.canticle.linux.DatagramLink;
import io.canticle.linux.Errno;
import io.canticle.linux.Libc;
import io.canticle.module.ModuleHost;
import io.canticle.realtime.HelperThread;
import io.canticle.vcu.support.Console;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tells systemd that the run is ready, and feeds its watchdog for as long as ticks go on. A thread of its own does
 * that, so that neither the loop nor a blocked terminal is involved. It does nothing where systemd is not listening.
 */
public final class SystemdNotifier implements AutoCloseable {
    private static final long BEFORE_READY_NS = 10_000_000;
    private static final long LONGEST_PAUSE_NS = 500_000_000;

    private final byte[] waiting = message("READY=1\nSTATUS=waiting for time sync");
    private final byte[] running = message("READY=1\nSTATUS=running");
    private final byte[] tripped = message("READY=1\nSTATUS=tripped, and in the safe state until restarted");
    private final byte[] alive = message("WATCHDOG=1");
    private final List<Board> boards;
    private final long pauseNs;
    private final HelperThread thread = new HelperThread("notify", this::tell);
    private @Nullable DatagramLink link;
    private byte[] told = alive;
    private long ticksSeen;

    public SystemdNotifier(List<Board> boards, Console console) {
        this.boards = boards;
        String timeoutUs = Objects.requireNonNullElse(System.getenv("WATCHDOG_USEC"), "");
        pauseNs = timeoutUs.matches("[1-9]\\d{3,12}")
                ? Math.min(1000 * Long.parseLong(timeoutUs) / 4, LONGEST_PAUSE_NS)
                : LONGEST_PAUSE_NS;
        String address = System.getenv("NOTIFY_SOCKET");
        if (address != null && Libc.AVAILABLE) {
            DatagramLink opened = new DatagramLink();
            int result = opened.connect(address);
            if (result < 0) {
                opened.close();
                console.warn("cannot notify systemd at " + address + ": " + Errno.describe(result));
            } else {
                link = opened;
                ticksSeen = ticks();
                thread.start();
            }
        }
    }

    private static byte[] message(String text) {
        return (text + "\n").getBytes(US_ASCII);
    }

    /** Returns how long to wait for the next look at the ticks. */
    private long tell() {
        long ticks = ticks();
        if (ticks != ticksSeen && link != null) {
            byte[] status = status();
            told = Arrays.equals(status, told) || link.send(status) ? status : told;
            link.send(alive);
        }
        ticksSeen = ticks;
        return ticks == 0 ? BEFORE_READY_NS : pauseNs;
    }

    private long ticks() {
        long sum = 0;
        for (int i = 0; i < boards.size(); i++) {
            sum += boards.get(i).boot().scheduler().ticks();
        }
        return sum;
    }

    private byte[] status() {
        boolean started = true;
        for (int i = 0; i < boards.size(); i++) {
            ModuleHost host = boards.get(i).boot().host();
            if (host.hasFailed()) {
                return tripped;
            }
            started &= host.isStarted();
        }
        return started ? running : waiting;
    }

    @Override
    public void close() {
        thread.close();
        if (link != null) {
            link.send(message("STOPPING=1"));
            link.close();
            link = null;
        }
    }
}
