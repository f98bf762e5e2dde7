package io.canticle.sync;

import static io.canticle.testing.Fuzzing.check;

import io.canticle.can.CanFrame;
import io.canticle.sim.VirtualClock;
import io.canticle.testing.FakePort;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/**
 * Any frames on the sync id, at any times. The clock keeps within its rate, and a twin that is spared the malformed
 * frames keeps the very same time.
 *
 * <p>The first byte chooses the role and CRC. A step is a wait, a shape, and 8 bytes. Some shapes stand for a run of
 * correct pairs, so that a fuzzer gets past locking.
 */
public final class SyncFuzzer {
    private static final int STEP_BYTES = 10;
    private static final long MS = 1_000_000;
    private static final long SECOND = 1000 * MS;
    private static final int PAIRS = 0x80;
    private static final int NEW_TIME = 0x40;
    private static final int REMOTE = 0x20;
    private static final int BLURRED = 0x10;

    private final VirtualClock local = new VirtualClock(Long.MAX_VALUE - 2 * SECOND);
    private final FakePort port = new FakePort(local);
    private final FakePort twinPort = new FakePort(local);
    private final CanFrame frame = new CanFrame();
    private final boolean crc;
    private final SyncFormat format;
    private final TimeSync twin;
    final TimeSync sync;
    private long masterNs;
    private int counter;
    private long malformed;

    SyncFuzzer(int mode) {
        crc = (mode & 2) != 0;
        SyncSettings settings = TimeSync.builder((mode & 1) != 0);
        if (crc) {
            settings.crc(new int[16], new int[16]);
        }
        format = new SyncFormat(settings);
        sync = settings.open(port, local, Duration.ofMillis(10));
        twin = settings.open(twinPort, local, Duration.ofMillis(10));
        if ((mode & 5) != 0) {
            sync.anchor();
            twin.anchor();
        }
    }

    public static void fuzzerTestOneInput(byte[] data) {
        if (data.length > 0) {
            SyncFuzzer rig = new SyncFuzzer(data[0]);
            rig.play(ByteBuffer.wrap(data));
            SyncStatistics all = rig.sync.statistics();
            check(all.rejected() == rig.twin.statistics().rejected() + rig.malformed, "malformed frames are counted");
            check(Math.abs(all.driftPpm()) <= 1000, "the drift is within 1000 ppm");
        }
    }

    /** Allocates nothing. */
    void play(ByteBuffer steps) {
        for (int at = 1; at + STEP_BYTES <= steps.limit(); at += STEP_BYTES) {
            long wait = steps.get(at) & 0xFF;
            int shape = steps.get(at + 1);
            long bytes = steps.getLong(at + 2);
            long windowNs = (shape & BLURRED) != 0 ? 5 * MS : 0;
            if ((shape & PAIRS) == 0) {
                pass(wait * wait * wait * 1000);
                frame.standard(0x0F0).data(Math.min(shape & 0x0F, 8), Long.reverseBytes(bytes));
                feed((shape & REMOTE) != 0 ? frame.remote(frame.length()) : frame, windowNs);
                continue;
            }
            masterNs = (shape & NEW_TIME) != 0 ? (bytes >>> 32) * SECOND : masterNs;
            for (int pair = 0; pair <= (shape & 0x0F); pair++) {
                pass(wait * MS);
                masterNs = Math.abs(masterNs + ((int) bytes >> 8));
                counter = (counter + 1) & 0x0F;
                feed(format.fill(frame, SyncFormat.SYNC, counter, 0, masterNs / SECOND), windowNs);
                feed(format.fill(frame, SyncFormat.FOLLOW_UP, counter, 0, masterNs % SECOND), windowNs);
            }
        }
    }

    private void pass(long nanos) {
        long beforeNs = sync.clock().nanoTime();
        local.advance(nanos);
        masterNs += nanos;
        long passedNs = sync.clock().nanoTime() - beforeNs;
        check(passedNs >= 0 && Math.abs(passedNs - nanos) <= 0.011 * nanos + 2, "the rate is within 1.1 %");
        poll();
    }

    private void feed(CanFrame next, long windowNs) {
        port.feed(next.timestampNs(local.nanoTime(), windowNs));
        if (next.dataLength() != 8) {
            malformed++;
        } else if (next.getByte(2) >> 4 == 0) {
            if (isWellFormed(next)) {
                twinPort.feed(next);
            } else {
                malformed++;
            }
        }
        poll();
    }

    private boolean isWellFormed(CanFrame next) {
        int type = next.getByte(0) - (crc ? 0x10 : 0);
        int sum = 0xFF;
        for (int i = 2; i <= 8; i++) {
            sum = SyncFormat.crcStep(sum, i < 8 ? next.getByte(i) : 0);
        }
        return (type == 0x10 || (type == 0x18 && (Long.reverseBytes(next.data()) & 0xFFFF_FFFFL) < SECOND))
                && (!crc || next.getByte(1) == (sum ^ 0xFF));
    }

    private void poll() {
        long beforeNs = sync.clock().nanoTime();
        check(sync.poll() == twin.poll(), "malformed frames change no delay");
        port.poll();
        twinPort.poll();
        check(sync.clock().nanoTime() == beforeNs, "the clock never jumps");
        check(
                beforeNs == twin.clock().nanoTime()
                        && sync.tickZeroNs() == twin.tickZeroNs()
                        && sync.state() == twin.state(),
                "malformed frames move nothing");
    }

    public static List<byte[]> seeds() {
        String steps = "64CF000004D200000000" // 16 pairs, 100 ms apart, from 1234 s
                + "648F0000000000100000" // with a drift
                + "2E0810000100000004D5" // a SYNC by hand
                + "05081800010000000001" // its follow-up
                + "050818000100FFFFFFFF" // too many nanoseconds
                + "05031000010000000000" // too short
                + "64DFFFFFFFFF00000000" // another time, just before the seconds wrap
                + "648F0000000000000000";
        return Stream.of("00", "01", "02", "04")
                .map(mode -> HexFormat.of().parseHex(mode + steps))
                .toList();
    }
}
