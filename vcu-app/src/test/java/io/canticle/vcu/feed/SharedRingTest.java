package io.canticle.vcu.feed;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;

class SharedRingTest {
    private final ByteBuffer memory = ByteBuffer.allocateDirect(SharedRing.BYTES);
    private final SharedRing writer = new SharedRing(memory, SharedRing.PAGE_BYTES);
    private final UnsafeBuffer record = new UnsafeBuffer(new byte[4096]);
    private final List<Long> seen = new ArrayList<>();

    private void write(long number) {
        int length = Records.BODY + 8 * (int) (1 + number % 400);
        for (int at = 0; at < length; at += 8) {
            record.putLong(at, number);
        }
        writer.write(record, length);
    }

    private void check(DirectBuffer copy, int length) {
        assertThat(copy.getLong(length - 8)).as("a torn record").isEqualTo(copy.getLong(8));
        seen.add(copy.getLong(8));
    }

    @Test
    void aLateReaderGetsTheNewestMegabytesWithNoGap() {
        LongStream.range(0, 20_000).forEach(this::write);
        new SharedRing(memory, SharedRing.PAGE_BYTES).read(this::check);
        assertThat(seen)
                .hasSizeGreaterThan(2000)
                .isEqualTo(
                        LongStream.range(20_000 - seen.size(), 20_000).boxed().toList());
    }

    @Test
    void aReaderThatIsOvertakenSkipsAheadAndNeverSeesATornRecord() throws InterruptedException {
        Thread writing =
                Thread.ofPlatform().start(() -> LongStream.range(0, 300_000).forEach(this::write));
        SharedRing reader = new SharedRing(memory, SharedRing.PAGE_BYTES);
        while (writing.isAlive()) {
            reader.read(this::check);
        }
        writing.join();
        reader.read(this::check);
        assertThat(seen).isSorted().doesNotHaveDuplicates().endsWith(299_999L);
    }

    @Test
    void aRecordLongerThanAPageIsCutToOne() {
        writer.write(new UnsafeBuffer(new byte[2 * SharedRing.PAGE_BYTES]), 2 * SharedRing.PAGE_BYTES);
        write(0);
        new SharedRing(memory, SharedRing.PAGE_BYTES).read((_, length) -> seen.add((long) length));
        assertThat(seen).containsExactly((long) SharedRing.PAGE_BYTES, Records.BODY + 8L);
    }
}
