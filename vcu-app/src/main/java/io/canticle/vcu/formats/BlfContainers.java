package io.canticle.vcu.formats;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;

/** The contents of a BLF file's containers, as one stream. An object may begin in one container and end in the next. */
final class BlfContainers extends InputStream {
    private static final int CONTAINER = 10;
    private static final int CONTAINER_HEAD_BYTES = 16;
    private static final int PLAIN = 0;
    private static final int ZLIB = 2;

    private final BlfObjects file;
    private ByteBuffer contents = ByteBuffer.allocate(0);

    BlfContainers(InputStream in, LogWarnings warnings) {
        file = new BlfObjects(in, warnings);
    }

    private boolean fill() throws IOException {
        while (!contents.hasRemaining()) {
            // After a lost container, the start of one object would be joined to the end of another.
            if (file.skipPadding() > 0) {
                throw new ZipException("no object begins where one should");
            }
            ByteBuffer head = file.head();
            if (head == null) {
                return false;
            }
            ByteBuffer body = file.body(head);
            // Old files have their objects outside of any container.
            contents = head.getInt(8) == CONTAINER
                    ? unpack(body)
                    : ByteBuffer.allocate(head.getInt(4))
                            .order(ByteOrder.LITTLE_ENDIAN)
                            .putInt(BlfObjects.SIGNATURE)
                            .put(head)
                            .put(body)
                            .flip();
        }
        return true;
    }

    private static ByteBuffer unpack(ByteBuffer body) throws IOException {
        int method = body.limit() < CONTAINER_HEAD_BYTES ? -1 : body.getShort(0);
        if (method == PLAIN) {
            return body.position(CONTAINER_HEAD_BYTES);
        } else if (method != ZLIB) {
            throw new ZipException("a container is packed in an unknown way");
        }
        byte[] packed = new byte[body.position(CONTAINER_HEAD_BYTES).remaining()];
        body.get(packed);
        try (InputStream zlib = new InflaterInputStream(new ByteArrayInputStream(packed))) {
            byte[] plain = zlib.readNBytes(BlfObjects.MAX_BYTES);
            if (zlib.read() >= 0) {
                throw new ZipException("a container holds more than 16 MB");
            }
            return ByteBuffer.wrap(plain);
        }
    }

    @Override
    public int read() throws IOException {
        return fill() ? contents.get() & 0xFF : -1;
    }

    @Override
    public int read(byte[] into, int at, int length) throws IOException {
        if (length == 0 || !fill()) {
            return length == 0 ? 0 : -1;
        }
        int count = Math.min(length, contents.remaining());
        contents.get(into, at, count);
        return count;
    }
}
