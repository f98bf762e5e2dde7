package io.canticle.vcu.logs;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.car.support.Units;
import io.canticle.text.InputException;
import io.canticle.vcu.mcap.McapWriter;
import io.canticle.vcu.mcap.Topic;
import io.canticle.vcu.support.Console;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps logs in rotating files under a cap. The oldest file goes first, but those near a fault are spared until they
 * fill three quarters of the cap.
 */
public final class BlackBox implements LogStore, AutoCloseable {
    public static final long LEAST_BYTES = 16_000_000;

    private static final long AROUND_A_FAULT_NS = 10_000_000_000L;
    private static final long LONGEST_FILE_NS = 60_000_000_000L;
    private static final long LARGEST_FILE_BYTES = 16_000_000;
    private static final int USUAL_FILES = 32;
    private static final int FEWEST_FILES = 6;
    private static final long RETRY_NS = 5_000_000_000L;

    /** A closed file. The end is its last time if it is of this run, and otherwise far in the past. */
    private record Kept(Path path, long bytes, long endNs) {}

    private final BlackBoxFolder folder;
    private final long capBytes;
    private long fileBytes;
    private final Console console;
    private final FileChannel lock;
    private final List<Kept> kept = new ArrayList<>();
    private long serial;
    private @Nullable McapWriter writer;
    private Path current;
    private long startNs;
    private long lastNs;
    private long nearFaultUntilNs = Long.MIN_VALUE;
    private long skipUntilNs = Long.MIN_VALUE;
    private long unwritten;
    /** The file that a failure cut, until there is room to mend it. */
    private @Nullable Path torn;

    public BlackBox(Path path, long capBytes, Console console) {
        folder = new BlackBoxFolder(path);
        this.capBytes = capBytes;
        this.console = console;
        fileBytes = Math.min(capBytes / USUAL_FILES, LARGEST_FILE_BYTES);
        current = path;
        try {
            Files.createDirectories(path);
            lock = FileChannel.open(
                    path.resolve(".canticle-lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (lock.tryLock() == null) {
                lock.close();
                throw new InputException(path.toString(), "another vcu black-box writes to this folder");
            }
            takeStock();
        } catch (IOException e) {
            throw new InputException(path, e);
        }
    }

    /** Only the newest file can have been open when the power went. */
    private void takeStock() throws IOException {
        List<Path> files = folder.files();
        if (!files.isEmpty()) {
            serial = BlackBoxFolder.serialOf(files.getLast());
            try {
                lastNs = folder.mend(files.getLast());
            } catch (IOException e) {
                console.warn(files.getLast() + " could not be mended: " + e.getMessage());
            }
        }
        for (Path file : folder.files()) {
            kept.add(new Kept(file, Files.size(file), Long.MIN_VALUE));
        }
    }

    /**
     * Before each run. If the black box itself has restarted, the feed begins with what the last file already has, and
     * that is skipped. The name tells one run from another.
     */
    public void beginRun(String name) {
        closeFile();
        kept.replaceAll(file -> new Kept(file.path, file.bytes, Long.MIN_VALUE));
        nearFaultUntilNs = Long.MIN_VALUE;
        Path note = folder.path().resolve(".canticle-run");
        try {
            boolean again = Files.exists(note) && Arrays.equals(Files.readAllBytes(note), name.getBytes(UTF_8));
            skipUntilNs = again ? lastNs : Long.MIN_VALUE;
            Files.writeString(note, name);
        } catch (IOException fullDisk) {
            skipUntilNs = Long.MIN_VALUE;
        }
    }

    @Override
    public void write(Topic topic, long timeNs, CharSequence json) {
        if (timeNs <= skipUntilNs) {
            unwritten += unwritten > 0 ? 1 : 0;
            return;
        }
        lastNs = timeNs;
        try {
            (writer == null ? openFile(timeNs) : writer).write(topic, timeNs, json);
        } catch (IOException e) {
            fail(e);
        }
    }

    private McapWriter openFile(long timeNs) throws IOException {
        // Room for this file, its last tick and index, and a copy of it if it has to be mended.
        makeRoom(capBytes - 3 * fileBytes);
        current = folder.name(++serial, timeNs);
        startNs = timeNs;
        McapWriter opened = new McapWriter(current);
        writer = opened;
        opened.checkpoint();
        folder.sync();
        if (timeNs <= nearFaultUntilNs) {
            current = folder.markNearFault(current);
        }
        if (unwritten > 0) {
            console.note("the black box writes again; it lacks " + Units.count(unwritten, "message") + " or more");
            opened.write(
                    Topics.EVENTS,
                    timeNs,
                    Topics.event(
                            timeNs,
                            -1,
                            "the black box could not write, and lacks messages before this",
                            true,
                            false,
                            (double) unwritten));
            current = folder.markNearFault(current);
            unwritten = 0;
            try {
                mendTorn();
            } catch (IOException e) {
                console.warn(torn + " could not be mended: " + e.getMessage());
                torn = null;
            }
        }
        return opened;
    }

    private void makeRoom(long mostBytes) throws IOException {
        kept.removeIf(file -> !Files.exists(file.path));
        while (!kept.isEmpty() && bytes(false) + bytes(true) > mostBytes) {
            boolean faults = bytes(true) > mostBytes / 4 * 3;
            Kept oldest = kept.stream()
                    .filter(file -> BlackBoxFolder.isNearFault(file.path) == faults)
                    .findFirst()
                    .orElse(kept.getFirst());
            Files.deleteIfExists(oldest.path);
            kept.remove(oldest);
        }
    }

    private long bytes(boolean nearFault) {
        return kept.stream()
                .filter(file -> BlackBoxFolder.isNearFault(file.path) == nearFault)
                .mapToLong(Kept::bytes)
                .sum();
    }

    @Override
    public void onEndOfTick(long timeNs) {
        if (writer != null && fileBytes < capBytes / FEWEST_FILES && 8L * writer.schemaBytes() > fileBytes) {
            // Otherwise each file would hold its schemas and little else.
            fileBytes = Math.min(16L * writer.schemaBytes(), capBytes / FEWEST_FILES);
            console.warn("with so many values, the black box holds only a short time; raise --size");
            try {
                makeRoom(capBytes - 3 * fileBytes);
            } catch (IOException e) {
                fail(e);
            }
        }
        if (writer != null && (writer.size() >= fileBytes || timeNs - startNs >= LONGEST_FILE_NS)) {
            closeFile();
        }
    }

    @Override
    public void onFault(long timeNs) {
        nearFaultUntilNs = timeNs + AROUND_A_FAULT_NS;
        try {
            for (int i = kept.size() - 1; i >= 0 && kept.get(i).endNs >= timeNs - AROUND_A_FAULT_NS; i--) {
                Kept file = kept.get(i);
                kept.set(i, new Kept(folder.markNearFault(file.path), file.bytes, file.endNs));
            }
        } catch (IOException e) {
            console.warn("the seconds before a fault could not be marked: " + e.getMessage());
        }
        try {
            if (writer != null) {
                current = folder.markNearFault(current);
            }
        } catch (IOException e) {
            fail(e);
        }
    }

    @Override
    public void checkpoint() {
        try {
            if (writer != null) {
                writer.checkpoint();
            }
        } catch (IOException e) {
            fail(e);
        }
    }

    /** The disk may be full, so it gives up some of its oldest files, and tries again a little later. */
    private void fail(IOException cause) {
        if (unwritten++ == 0) {
            console.warn(folder.path() + ": the black box cannot write: " + cause.getMessage());
        }
        skipUntilNs = lastNs + RETRY_NS;
        closeFile();
        try {
            if (Files.getFileStore(folder.path()).getUsableSpace() < fileBytes) {
                makeRoom(bytes(false) + bytes(true) - 2 * fileBytes);
            }
            torn = torn == null ? current : torn;
            mendTorn();
        } catch (IOException stillFailing) {
            // It has been reported.
        }
    }

    private void mendTorn() throws IOException {
        if (torn != null && Files.isRegularFile(torn)) {
            folder.mend(torn);
        }
        torn = null;
    }

    public void closeFile() {
        McapWriter closing = writer;
        if (closing != null) {
            writer = null;
            try {
                try {
                    closing.close();
                } finally {
                    kept.add(new Kept(current, current.toFile().length(), lastNs));
                }
            } catch (IOException e) {
                fail(e);
            }
        }
    }

    @Override
    public void close() {
        closeFile();
        try {
            lock.close();
        } catch (IOException ignored) {
            // It holds nothing.
        }
    }
}
