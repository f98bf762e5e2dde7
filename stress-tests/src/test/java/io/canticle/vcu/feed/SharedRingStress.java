package io.canticle.vcu.feed;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import java.nio.ByteBuffer;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/**
 * {@link SharedRing} in memory outside the heap, with a writer that laps its reader. On x86-64 it fails if the reader
 * does not look at the count again after it has copied.
 */
@JCStressTest
@Outcome(id = "0, 0", expect = ACCEPTABLE)
@Outcome(expect = FORBIDDEN, desc = "Records that were torn or out of order, and how far short of the last it ended")
@State
public class SharedRingStress {
    /** Small pages, so that the records make hundreds of laps. */
    private static final int PAGE_BYTES = 512;

    private static final int RECORDS = 20_000;

    private final ByteBuffer memory = ByteBuffer.allocateDirect(8 * PAGE_BYTES + Long.BYTES);
    private final SharedRing writer = new SharedRing(memory, PAGE_BYTES);
    private final SharedRing reader = new SharedRing(memory, PAGE_BYTES);
    private long last;
    private int wrong;

    @Actor
    public void write() {
        UnsafeBuffer record = new UnsafeBuffer(new byte[PAGE_BYTES]);
        for (int number = 1; number <= RECORDS; number++) {
            int length = lengthOf(number);
            record.putInt(Records.LENGTH, length);
            record.putLong(Long.BYTES, number);
            record.putLong(length - Long.BYTES, number);
            writer.write(record, length);
        }
    }

    /** Keeps up at first, to race at the newest record. Then it dawdles, to race at the oldest. */
    @Actor
    public void read() {
        for (int i = 0; i < 20_000; i++) {
            reader.read(this::check);
        }
    }

    @Arbiter
    public void judge(II_Result result) {
        reader.read(this::check);
        result.r1 = wrong;
        result.r2 = (int) (RECORDS - last);
    }

    private static int lengthOf(long number) {
        return Records.BODY + Long.BYTES * (int) (1 + number % 20);
    }

    private void check(DirectBuffer record, int length) {
        long number = record.getLong(Long.BYTES);
        boolean whole = length == lengthOf(number) && record.getLong(length - Long.BYTES) == number;
        wrong += whole && number > last ? 0 : 1;
        last = number;
        for (int i = 0; number > RECORDS / 2 && i < 10; i++) {
            Thread.onSpinWait();
        }
    }
}
