package io.canticle.vcu.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.SharedFiles;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.agrona.CloseHelper;

/**
 * Offers a {@link Feed} to other processes. It is a listener that copies the records into a shared file, and looks in a
 * mailbox for a request, so nothing that is done to either file reaches the loop. It does not allocate, whatever the
 * mailbox holds.
 *
 * <p>The file holds the {@link SharedRing}, the length of the catalog, and the catalog as JSON. The length is written
 * last.
 *
 * <p>The file has 4 MB, and lies in {@code /dev/shm}. The mailbox is a second file, from which one request is fetched
 * at a time. The loop checks every request again.
 */
public final class FeedFile implements AutoCloseable {
    static final SharedFiles FEEDS = new SharedFiles(".feed2");
    static final SharedFiles MAILBOXES = new SharedFiles(".requests1");

    /** The JSON. The mailbox is a file in the same folder. */
    record Contents(String mailbox, Catalog catalog) {}

    private final Feed feed;
    private final Console console;

    private final Path path;
    private final Path mailboxPath;
    private final RandomAccessFile mailbox;
    private final RecordSink toShared;
    private final FeedRequest request = new FeedRequest();
    private boolean damaged;

    public FeedFile(Feed feed, Listeners listeners, Console console) throws IOException {
        this.feed = feed;
        this.console = console;
        mailboxPath = MAILBOXES.create();
        path = FEEDS.create();
        try {
            Files.write(mailboxPath, new byte[FeedRequest.BYTES]);
            toShared = makeRing()::write;
            mailbox = new RandomAccessFile(mailboxPath.toFile(), "r");
        } catch (IOException e) {
            deleteFiles();
            throw e;
        }
        listeners.addReader("feed", this::copyAndFetch);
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
            SharedRing ring = new SharedRing(
                    file.getChannel().map(FileChannel.MapMode.READ_WRITE, 0, SharedRing.BYTES), SharedRing.PAGE_BYTES);
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("r--------"));
            return ring;
        }
    }

    public Path path() {
        return path;
    }

    private void copyAndFetch(SharedRing own) {
        try {
            if (!damaged) {
                own.read(toShared);
                fetchRequest();
            }
        } catch (IOException | InternalError e) {
            damaged = true;
            console.warn("watchers and logs no longer see this run: another process has damaged " + path);
        }
    }

    private void fetchRequest() throws IOException {
        if (feed.requests.isFree()) {
            mailbox.seek(0);
            if (mailbox.read(request.bytes()) == FeedRequest.BYTES && request.decode()) {
                feed.requests.submit(request);
            }
        }
    }

    /** After the listeners have been closed, and the readers that the run waits for have ended. */
    @Override
    public void close() {
        deleteFiles();
        CloseHelper.quietClose(mailbox);
    }

    private void deleteFiles() {
        path.toFile().delete();
        mailboxPath.toFile().delete();
    }
}
