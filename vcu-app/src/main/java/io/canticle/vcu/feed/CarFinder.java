package io.canticle.vcu.feed;

import io.canticle.car.support.UsageException;
import io.canticle.vcu.support.SharedFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the feed of a running car, and after each restart that of the next run of the same configuration. */
public final class CarFinder {
    private static final long EVERY_NS = 100_000_000;

    private final @Nullable Long process;
    /** Feeds that have ended, or are another car's. */
    private final Set<Path> passed = new HashSet<>();

    private @Nullable String place;

    /**
     * With no process id, it takes the only car that runs, or else the first to start.
     *
     * @throws UsageException if that process has no feed, or none is named and several run
     */
    public CarFinder(@Nullable Long process) {
        this.process = process;
        List<Long> running = feeds().stream().map(SharedFiles::processOf).toList();
        if (process == null ? running.size() > 1 : !running.contains(process)) {
            throw new UsageException(process == null ? "several are running; name one of " + running : noneRuns());
        }
    }

    public static boolean hasFeed(long process) {
        return feeds().stream().anyMatch(path -> SharedFiles.processOf(path) == process);
    }

    private String noneRuns() {
        return "no vcu " + (process == null ? "" : process + " ") + "is running in real time as this user";
    }

    private static List<Path> feeds() {
        try {
            return FeedFile.FEEDS.list(true);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The car that runs now. */
    public FeedReader require() {
        return find().orElseThrow(() -> new UsageException(noneRuns()));
    }

    /** Waits for each run in turn, and gives it to the action, until {@code goOn} is false. */
    public void forEachRun(BooleanSupplier goOn, Consumer<FeedReader> action) {
        while (goOn.getAsBoolean()) {
            find().ifPresentOrElse(action, () -> LockSupport.parkNanos(EVERY_NS));
        }
    }

    private Optional<FeedReader> find() {
        List<Path> feeds = feeds();
        passed.retainAll(feeds);
        for (Path path : feeds) {
            boolean possible = place != null || process == null || SharedFiles.processOf(path) == process;
            FeedReader reader =
                    possible && !passed.contains(path) ? FeedReader.open(path).orElse(null) : null;
            if (reader != null) {
                passed.add(path);
                if (place == null || place.equals(reader.catalog().place())) {
                    // Those that run beside it are other cars, even with the same configuration.
                    passed.addAll(feeds);
                    place = reader.catalog().place();
                    return Optional.of(reader);
                }
            }
        }
        return Optional.empty();
    }
}
