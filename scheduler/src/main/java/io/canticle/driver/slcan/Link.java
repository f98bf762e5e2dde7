package io.canticle.driver.slcan;

import java.io.IOException;

/** An open byte stream to an adapter. One thread reads, one writes, and any may close it to release both. */
interface Link {
    /** Opens the stream, again and again if it keeps breaking. */
    interface Connector {
        /** The exception's message says what to check. */
        Link connect() throws IOException;

        String name();

        /** The port has closed, and will not connect again. */
        default void finished() {}
    }

    /** Waits 100 ms at most, and returns the number of bytes, which may be 0. */
    int read(byte[] into) throws IOException;

    void write(byte[] bytes, int size) throws IOException;

    void close();
}
