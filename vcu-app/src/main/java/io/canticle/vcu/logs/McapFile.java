package io.canticle.vcu.logs;

import io.canticle.car.support.Units;
import io.canticle.text.InputException;
import io.canticle.vcu.mcap.McapWriter;
import io.canticle.vcu.mcap.Topic;
import io.canticle.vcu.support.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The file of {@code --mcap}. After a failure nothing more is written, so that it is sound as far as it goes. */
public final class McapFile implements LogStore {
    private interface Step {
        void run() throws IOException;
    }

    private final Path path;
    private final Console console;
    private final McapWriter writer;
    private boolean failed;

    public McapFile(Path path, Console console) {
        this.path = path;
        this.console = console;
        requireSeekable(path);
        try {
            writer = new McapWriter(path);
        } catch (IOException e) {
            throw new InputException(path, e);
        }
    }

    public static void requireSeekable(Path path) {
        if (Files.exists(path) && !Files.isRegularFile(path)) {
            throw new InputException(path.toString(), "MCAP needs an ordinary file, since it goes back for its index");
        }
    }

    @Override
    public void write(Topic topic, long timeNs, CharSequence json) {
        attempt(() -> writer.write(topic, timeNs, json));
    }

    @Override
    public void checkpoint() {
        attempt(writer::checkpoint);
    }

    public boolean hasFailed() {
        return failed;
    }

    private void attempt(Step step) {
        try {
            if (!failed) {
                step.run();
            }
        } catch (IOException e) {
            failed = true;
            console.error(path + ": the log ends early: " + e.getMessage());
        }
    }

    /** Closes the file, and returns whether it is whole. Says what is wrong if it is not. */
    public boolean finish(long lostRecords) {
        try {
            writer.close();
        } catch (IOException e) {
            attempt(() -> {
                throw e;
            });
        }
        if (lostRecords > 0) {
            console.error(path + ": " + Units.count(lostRecords, "record") + " missing: the disk did not keep up");
        }
        return !failed && lostRecords == 0;
    }
}
