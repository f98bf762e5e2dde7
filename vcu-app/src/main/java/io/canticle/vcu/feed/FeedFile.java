package io.canticle.vcu.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import io.canticle.realtime.Threads;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.SharedFiles;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.MessageHandler;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.ringbuffer.OneToOneRingBuffer;
import org.agrona.concurrent.ringbuffer.RingBufferDescriptor;

/**
 * Offers a {@link Feed} to other processes. The loop touches only a ring in this process's own memory. An ordinary
 * thread copies that into a shared file, and looks in a mailbox for a request, so nothing that is done to either file
 * reaches the loop. That thread does not allocate either, whatever the mailbox holds.
 *
 * <p>The file holds the {@link SharedRing}, the length of the catalog, and the catalog as JSON. The length is written
 * last.
 */
public final class FeedFile implements AutoCloseable {
    static final SharedFiles FEEDS = new SharedFiles(".feed1");
    static final SharedFiles MAILBOXES = new SharedFiles(".requests1");

    private static final int OWN_RING_BYTES = 8 * SharedRing.PAGE_BYTES;
    private static final long EVERY_NS = 10_000_000;

    /** The JSON. The mailbox is a file in the same folder. */
    record Contents(String mailbox, Catalog catalog) {}

    private final Feed feed;
    private final Console console;
    private final OneToOneRingBuffer own = newRing();
    private final Path path;
    private final Path mailboxPath;
    private final RandomAccessFile mailbox;
    private final MessageHandler toShared;
    private final FeedRequest request = new FeedRequest();
    private final Thread thread =
            Thread.ofPlatform().name("canticle-feed").daemon().unstarted(this::keepCopying);
    private volatile boolean closing;

    public FeedFile(Feed feed, Console console) throws IOException {
        this.feed = feed;
        this.console = console;
        mailboxPath = MAILBOXES.create();
        path = FEEDS.create();
        try {
            Files.write(mailboxPath, new byte[FeedRequest.BYTES]);
            SharedRing shared = makeRing();
            toShared = (_, buffer, index, length) -> shared.write(buffer, index, length);
            mailbox = new RandomAccessFile(mailboxPath.toFile(), "r");
        } catch (IOException e) {
            deleteFiles();
            throw e;
        }
        // A record that finds no room leaves a gap in the sequence numbers, which every reader counts.
        feed.setSink((record, length) -> own.write(1, record, 0, length));
        thread.start();
    }

    private static OneToOneRingBuffer newRing() {
        return new OneToOneRingBuffer(
                new UnsafeBuffer(ByteBuffer.allocateDirect(OWN_RING_BYTES + RingBufferDescriptor.TRAILER_LENGTH)));
    }

    /** For a twin: does what the loop does with a record, so that its code is compiled, and keeps nothing. */
    public static Feed.Sink rehearsalSink() {
        OneToOneRingBuffer ring = newRing();
        return (record, length) -> {
            ring.write(1, record, 0, length);
            ring.read((_, _, _, _) -> {});
        };
    }

    private SharedRing makeRing() throws IOException {
        byte[] json = new Gson()
                .toJson(new Contents(String.valueOf(mailboxPath.getFileName()), feed.catalog()))
                .getBytes(UTF_8);
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            // Written out, so that a full file system shows now and not as a fault in the mapping.
            byte[] zeros = new byte[SharedRing.PAGE_BYTES];
            while (file.length() < SharedRing.BYTES + Integer.BYTES) {
                file.write(zeros);
            }
            file.seek(SharedRing.BYTES + Integer.BYTES);
            file.write(json);
            file.seek(SharedRing.BYTES);
            file.writeInt(json.length);
            SharedRing ring =
                    new SharedRing(file.getChannel().map(FileChannel.MapMode.READ_WRITE, 0, SharedRing.BYTES));
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("r--------"));
            return ring;
        }
    }

    public Path path() {
        return path;
    }

    private void keepCopying() {
        try {
            for (boolean last = false; !last; LockSupport.parkNanos(last ? 0 : EVERY_NS)) {
                last = closing;
                // Twice, since one reading stops where the ring wraps.
                own.read(toShared);
                own.read(toShared);
                if (feed.isFree()) {
                    mailbox.seek(0);
                    if (mailbox.read(request.bytes()) == FeedRequest.BYTES && request.decode()) {
                        feed.submit(request);
                    }
                }
            }
        } catch (IOException | InternalError e) {
            console.warn("watchers and logs no longer see this run: another process has damaged " + path);
        }
    }

    /** After the loop has stopped: passes on the last records. The files stay, for a reader that is yet to come. */
    public void finish() {
        if (!closing) {
            feed.end();
            closing = true;
            LockSupport.unpark(thread);
            Threads.join(thread);
        }
    }

    @Override
    public void close() {
        finish();
        deleteFiles();
        try {
            mailbox.close();
        } catch (IOException ignored) {
            // It was only read.
        }
    }

    private void deleteFiles() {
        path.toFile().delete();
        mailboxPath.toFile().delete();
    }
}
