package io.canticle.vcu.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import io.canticle.text.InputException;
import io.canticle.vcu.support.SharedFiles;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Another process's end of a feed. It maps the file for reading only. */
public final class FeedReader {
    private static final int MAX_CATALOG_BYTES = 16 << 20;
    private static final long EVERY_NS = 10_000_000;
    private static final int READINGS_PER_CHECK = 10;

    /** Why {@link #follow} returned. */
    public enum Ending {
        IN_ORDER,
        /** The process was killed or crashed, or its feed is damaged. */
        VANISHED,
        ASKED
    }

    private final Path path;
    private final ByteBuffer memory;
    private final FeedFile.Contents contents;

    private FeedReader(Path path, ByteBuffer memory, FeedFile.Contents contents) {
        this.path = path;
        this.memory = memory;
        this.contents = contents;
    }

    /** Empty if the file is gone, not yet complete, or not a feed. */
    public static Optional<FeedReader> open(Path path) {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
            file.seek(SharedRing.BYTES);
            byte[] json = new byte[Math.clamp(file.readInt(), 0, MAX_CATALOG_BYTES)];
            file.readFully(json);
            FeedFile.Contents contents = new Gson().fromJson(new String(json, UTF_8), FeedFile.Contents.class);
            return contents == null || contents.catalog() == null || !isMailboxOf(path, contents.mailbox())
                    ? Optional.empty()
                    : Optional.of(new FeedReader(
                            path, file.getChannel().map(FileChannel.MapMode.READ_ONLY, 0, SharedRing.BYTES), contents));
        } catch (IOException | JsonParseException notAFeed) {
            return Optional.empty();
        }
    }

    public static FeedReader require(Path path) {
        return open(path)
                .orElseThrow(() -> new InputException(path.toString(), "this is not the feed of a running vcu"));
    }

    /** Requests are written to it, so it must not be just any file. */
    private static boolean isMailboxOf(Path feed, String name) {
        return String.valueOf(name).matches("canticle-" + SharedFiles.processOf(feed) + "-\\d+\\.requests\\d+");
    }

    public Catalog catalog() {
        return contents.catalog();
    }

    public Path path() {
        return path;
    }

    public long process() {
        return SharedFiles.processOf(path);
    }

    Path mailbox() {
        return path.resolveSibling(contents.mailbox());
    }

    /**
     * Gives the listener all that the ring still holds, and then each new record. {@code goOn} is asked after each
     * batch, about every 10 ms.
     */
    public Ending follow(FeedListener listener, BooleanSupplier goOn) {
        SharedRing ring = new SharedRing(memory, SharedRing.PAGE_BYTES);
        RecordDecoder decoder = new RecordDecoder(catalog(), listener);
        for (long round = 0; ; round++) {
            boolean gone = round % READINGS_PER_CHECK == 0 && !(SharedFiles.isRunning(process()) && Files.exists(path));
            try {
                ring.read(decoder);
            } catch (InternalError | IndexOutOfBoundsException | IllegalArgumentException damaged) {
                return Ending.VANISHED;
            }
            if (decoder.hasEnded() || gone) {
                return decoder.hasEnded() ? Ending.IN_ORDER : Ending.VANISHED;
            }
            if (!goOn.getAsBoolean()) {
                return Ending.ASKED;
            }
            LockSupport.parkNanos(EVERY_NS);
        }
    }
}
