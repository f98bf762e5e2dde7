package io.canticle.can;

import static java.util.Objects.requireNonNull;

import org.agrona.concurrent.NanoClock;

/** The port around a user's {@link CanDriver}. Each step reads one frame and writes one, at most. */
final class DriverPort extends QueuedPort {
    private final CanDriver driver;

    /** All that the driver sees, so that it cannot change a queued frame. */
    private final CanFrame scratch = new CanFrame();

    /** When the device was last seen to hold no frame. The next one arrived after that. */
    private long emptyNs;

    DriverPort(CanDriver driver, NanoClock clock) {
        super(clock);
        this.driver = requireNonNull(driver);
        emptyNs = clock.nanoTime();
        enter(driverState());
    }

    @Override
    public long poll() {
        if (state() == PortState.CLOSED) {
            return IDLE;
        }
        long nowNs = beginPoll();
        try {
            follow(driverState());
            if (state() == PortState.DOWN) {
                return driver.pollIntervalNs();
            }
            count(PortCounter.OVERFLOWS, driver.newOverflows());
            boolean received = read(nowNs);
            boolean sent = write();
            return received || sent ? 0 : driver.pollIntervalNs();
        } catch (Throwable e) {
            follow(PortState.DOWN);
            // Nobody can tell whether a frame that was being written has left, so it is not tried again.
            queue.failTaken();
            throw e;
        }
    }

    private PortState driverState() {
        PortState reported = requireNonNull(driver.state());
        return reported == PortState.CLOSED ? PortState.DOWN : reported;
    }

    private void follow(PortState next) {
        if (next == PortState.DOWN && state() != PortState.DOWN) {
            count(PortCounter.DEVICE_FAULTS, 1);
        }
        enter(next);
    }

    private boolean read(long stepNs) {
        if (!driver.read(scratch.standard(0))) {
            emptyNs = stepNs;
            return false;
        }
        long nowNs = clock.nanoTime();
        deliver(scratch.timestampNs(nowNs, nowNs - emptyNs));
        return true;
    }

    private boolean write() {
        QueuedFrame next = queue.peek();
        if (next == null || state() == PortState.BUS_OFF || state() == PortState.ASLEEP) {
            return false;
        }
        queue.take();
        boolean accepted = driver.write(scratch.copyFrom(next.frame()));
        if (accepted) {
            queue.sent(next, clock.nanoTime(), 0);
        } else {
            queue.putBack(next, clock.nanoTime());
        }
        return accepted;
    }

    @Override
    public int dataBitrate() {
        return driver.dataBitrate();
    }

    @Override
    public long pollBudgetNs() {
        return driver.pollBudgetNs();
    }

    @Override
    protected void closeDevice() {
        driver.close();
    }
}
