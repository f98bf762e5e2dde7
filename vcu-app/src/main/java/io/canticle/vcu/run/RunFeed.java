package io.canticle.vcu.run;

import io.canticle.can.PortException;
import io.canticle.car.board.Board;
import io.canticle.car.sim.HandControls;
import io.canticle.vcu.feed.Feed;
import io.canticle.vcu.feed.FeedFile;
import io.canticle.vcu.feed.Listeners;
import io.canticle.vcu.feed.Traces;
import io.canticle.vcu.logs.FeedLog;
import io.canticle.vcu.logs.McapFile;
import io.canticle.vcu.monitor.Display;
import io.canticle.vcu.record.LogFile;
import io.canticle.vcu.record.ValuesFile;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.OutputFiles;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/**
 * A run's feed and all who listen to it, in real or virtual time. In real time it is also offered to other processes,
 * of which {@code --mcap} and {@code --watch} each start one, since their work makes garbage.
 */
final class RunFeed implements AutoCloseable {
    final Feed feed;
    final Listeners listeners;

    private final Console console;
    private final RunSettings settings;
    private final List<Board> boards;
    private final List<Traces> traces = new ArrayList<>();
    private @Nullable LogFile log;
    private @Nullable ValuesFile values;
    private @Nullable FeedFile file;
    private @Nullable McapFile mcap;
    private @Nullable Companion mcapWriter;
    private @Nullable Companion watcher;
    private boolean mcapIsWhole = true;

    RunFeed(Console console, RunSettings settings, List<Board> boards, HandControls controls, NanoClock clock) {
        this.console = console;
        this.settings = settings;
        this.boards = boards;
        feed = new Feed(boards, controls, clock, settings.values() != null || settings.html() != null);
        listeners = new Listeners(feed, !settings.virtualTime());
    }

    void open() {
        Path path = settings.log();
        if (path != null) {
            if (path.toString().matches("(?is).*\\.(gz|blf|trc|csv|mf4|mcap)")) {
                console.warn(
                        path + " is written as a plain candump log; the only other format is ASC, for a name in .asc");
            }
            log = new LogFile(path, OutputFiles.openForRun(path, console), feed);
            listeners.add("log", log);
        }
        if (settings.values() != null) {
            values = new ValuesFile(OutputFiles.openForRun(settings.values(), console), feed.valueNames());
            listeners.add("values", values);
        }
        for (int i = 0; settings.html() != null && i < boards.size(); i++) {
            traces.add(new Traces(feed, boards, i));
            listeners.add("traces", traces.getLast());
        }
        if (!settings.virtualTime()) {
            share();
        } else if (settings.mcap() != null) {
            mcap = new McapFile(settings.mcap(), console);
            listeners.add("mcap", new FeedLog(feed.catalog(), mcap));
        }
        listeners.add("display", new Display(console, feed.catalog(), !settings.virtualTime()));
    }

    private void share() {
        Path path = settings.mcap();
        InetSocketAddress address = settings.watch();
        try {
            file = new FeedFile(feed, listeners, console);
        } catch (IOException e) {
            if (path != null || address != null) {
                throw new PortException("no shared memory for --mcap or --watch: " + e.getMessage(), e);
            }
            console.warn("vcu top, vcu watch and the black box will not see this run: " + e.getMessage());
            return;
        }
        if (address != null) {
            String listen = address.getAddress().getHostAddress() + ":" + address.getPort();
            watcher = new Companion("--watch", "watch", "--feed", file.path().toString(), "--listen", listen);
            console.note(watcher.firstLine());
        }
        if (path != null) {
            mcapWriter = new Companion(
                    "--mcap",
                    "write-mcap",
                    file.path().toString(),
                    path.toAbsolutePath().toString());
        }
    }

    /**
     * What to add to the clock's reading to get the Unix time. A later step of the wall clock does not move the run.
     */
    static long unixOffsetNs(NanoClock clock) {
        return ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()) - clock.nanoTime();
    }

    /** After {@link #close}. */
    long lostFrames() {
        return log == null ? 0 : log.lostFrames();
    }

    /** After {@link #close}: one for each board, if the run writes a page. */
    List<Traces.Result> traces() {
        return traces.stream().map(Traces::result).toList();
    }

    /** After {@link #close}: says what went wrong, if anything, and returns whether the files are whole. */
    boolean checkFiles() {
        boolean logIsWhole = log == null || log.check(console);
        Optional<String> problem = Optional.ofNullable(values).flatMap(written -> written.problem(feed.rows()));
        problem.ifPresent(cause -> console.error(settings.values() + ": " + cause));
        return logIsWhole && problem.isEmpty() && mcapIsWhole;
    }

    @Override
    public void close() {
        try (FeedFile _ = file;
                Companion writer = mcapWriter;
                Companion page = watcher;
                LogFile _ = log;
                ValuesFile _ = values) {
            listeners.close();
            if (writer != null && !writer.finish()) {
                console.error(settings.mcap() + ": the log is not whole");
                mcapIsWhole = false;
            }
            if (page != null) {
                page.finish();
            }
            mcapIsWhole &= mcap == null || mcap.finish(0);
        }
    }
}
