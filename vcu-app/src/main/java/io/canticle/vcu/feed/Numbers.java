package io.canticle.vcu.feed;

import java.util.stream.IntStream;
import org.agrona.DirectBuffer;

/** The numbers in a record's body. It is a view, valid only during the call that is given it. */
public final class Numbers {
    private final DirectBuffer record;

    Numbers(DirectBuffer record) {
        this.record = record;
    }

    public double get(int index) {
        return record.getDouble(Records.BODY + Double.BYTES * index);
    }

    /** Allocates. */
    public double[] toArray() {
        return IntStream.range(0, (record.capacity() - Records.BODY) / Double.BYTES)
                .mapToDouble(this::get)
                .toArray();
    }
}
