package io.canticle.sync;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.Internal;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.scheduler.WaitingClock;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;

/** How a board takes part in time sync. Get one from {@link TimeSync#builder}. */
public final class SyncSettings {
    final boolean master;
    int id = 0x0F0;
    int domain;
    int address;
    boolean crc;
    int[] syncDataIds = new int[16];
    int[] followUpDataIds = new int[16];
    long periodNs = 100_000_000;
    long startNs;
    boolean renumbers;

    SyncSettings(boolean master) {
        this.master = master;
    }

    /** The 11-bit id of both frames. Default: 0x0F0. */
    @CanIgnoreReturnValue
    public SyncSettings id(int canId) {
        id = new CanFrame().standard(canId).id();
        return this;
    }

    /** From 0 to 15. Default: 0. */
    @CanIgnoreReturnValue
    public SyncSettings domain(int number) {
        domain = Objects.checkIndex(number, 16);
        return this;
    }

    /** What a master puts in its SYNC's user byte, so that followers can tell two masters apart. Default: 0. */
    @CanIgnoreReturnValue
    public SyncSettings address(int number) {
        address = Objects.checkIndex(number, 256);
        return this;
    }

    /** Sends frames with a CRC, and takes no others. Each list has 16 data ids. Default: plain frames. */
    @CanIgnoreReturnValue
    public SyncSettings crc(int[] forSync, int[] forFollowUp) {
        if (forSync.length != 16 || forFollowUp.length != 16) {
            throw new IllegalArgumentException("each list of data ids has 16 numbers");
        }
        crc = true;
        syncDataIds = forSync.clone();
        followUpDataIds = forFollowUp.clone();
        return this;
    }

    /** How often a master sends. Followers find that out by themselves. Default: 100 ms. */
    @CanIgnoreReturnValue
    public SyncSettings period(Duration period) {
        if (period.toMillis() < 10) {
            throw new IllegalArgumentException("the sync period is 10 ms or more");
        }
        periodNs = period.toNanos();
        return this;
    }

    /** The master's time at the moment that it starts. Default: 0. */
    @CanIgnoreReturnValue
    public SyncSettings startAt(Duration masterTime) {
        startNs = masterTime.toNanos();
        return this;
    }

    /**
     * When the master's time changes, slews only to the nearest tick, and moves {@link TimeSync#tickZeroNs()} by the
     * remaining whole ticks. Pass each new value of {@code tickZeroNs()} to the scheduler's {@code synchronize}. By
     * default tick 0 never moves, and slewing takes up to 50 s.
     */
    @CanIgnoreReturnValue
    public SyncSettings renumberTicks() {
        renumbers = true;
        return this;
    }

    /** Whether a board with these settings takes the frames of one with the others. */
    @Internal
    public boolean understands(SyncSettings other) {
        return id == other.id
                && domain == other.domain
                && crc == other.crc
                && Arrays.equals(syncDataIds, other.syncDataIds)
                && Arrays.equals(followUpDataIds, other.followUpDataIds);
    }

    /**
     * Listens on the port, which must accept the id.
     *
     * @param clock the one that the port was opened with
     * @param tick the scheduler's period
     */
    public TimeSync open(CanPort port, WaitingClock clock, Duration tick) {
        return new TimeSync(this, port, clock, tick.toNanos());
    }
}
