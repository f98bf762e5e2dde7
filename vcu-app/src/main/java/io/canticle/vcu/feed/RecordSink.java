package io.canticle.vcu.feed;

import org.agrona.DirectBuffer;

/** Takes the feed's records as bytes. */
public interface RecordSink {
    /** The buffer is reused after the call. */
    void accept(DirectBuffer record, int length);
}
