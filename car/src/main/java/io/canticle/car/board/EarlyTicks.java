package io.canticle.car.board;

import io.canticle.can.PortCounter;
import java.util.OptionalLong;
import org.agrona.concurrent.NanoClock;

/**
 * Has the modules send their safe state on each tick before the loop exists, as they do while a board waits for time
 * sync. A device may still be obeying a run that has died. No heartbeat is given, and nothing is logged or counted.
 *
 * <p>For one thread at a time.
 */
public final class EarlyTicks {
    private final Boot boot;
    private final NanoClock clock;
    private final long tickNs;
    private final long originNs;
    private long ticks;
    private OptionalLong firstFrameNs = OptionalLong.empty();

    /** The clock is the true one. */
    public EarlyTicks(Boot boot, NanoClock clock) {
        this.boot = boot;
        this.clock = clock;
        tickNs = 1000 * boot.scheduler().getPeriodUs();
        originNs = clock.nanoTime();
    }

    /** Runs a tick if one is due, and polls the ports. Returns how long the next call can wait. */
    public long poll() {
        long due = (clock.nanoTime() - originNs) / tickNs;
        if (due >= ticks) {
            ticks = due + 1;
            boot.host().tickBeforeLoop(due * tickNs);
        }
        long delayNs = boot.pollPorts();
        if (firstFrameNs.isEmpty() && hasSent()) {
            firstFrameNs = OptionalLong.of(clock.nanoTime());
        }
        return Math.clamp(originNs + ticks * tickNs - clock.nanoTime(), 0, Math.max(delayNs, 0));
    }

    private boolean hasSent() {
        for (int i = 0; i < boot.buses().size(); i++) {
            if (boot.buses().get(i).port().counters().get(PortCounter.SENT) > 0) {
                return true;
            }
        }
        return false;
    }

    /** When a frame was first known to have left, on the true clock. */
    public OptionalLong firstFrameNs() {
        return firstFrameNs;
    }
}
