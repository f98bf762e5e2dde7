package io.canticle.vcu.run;

import io.canticle.can.CanFrame;
import io.canticle.car.board.Board;
import io.canticle.car.board.OpenBus;
import io.canticle.car.board.PublishedValues;
import io.canticle.car.sim.HandControls;
import io.canticle.car.sim.World;
import io.canticle.car.support.Units;
import io.canticle.module.Tap;
import io.canticle.vcu.feed.Feed;
import io.canticle.vcu.record.LogFile;
import io.canticle.vcu.record.Recorder;
import io.canticle.vcu.record.ValuesFile;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.OutputFiles;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** What a run has beside its boards, in real or virtual time: its files, the servers, and the request to stop. */
final class RunContext implements AutoCloseable {
    final Console console;
    final RunSettings settings;
    final LogFile log;
    final Servers servers = new Servers();
    final Rows rows = new Rows();

    /** What the modules did that would hold up a car's loop, in sentences. */
    final List<String> findings = new ArrayList<>();

    @Nullable
    PlayedLog played;

    /**
     * Forwards to the recorder once there is one. Boards are built before the recording's file is made, so that a port
     * that fails to open leaves no file behind.
     */
    final Tap tap = new Tap() {
        @Override
        public void onValue(int kind, int index, long value) {
            if (recorder != null) {
                recorder.onValue(kind, index, value);
            }
        }

        @Override
        public void onFrame(int kind, int bus, CanFrame frame) {
            if (recorder != null) {
                recorder.onFrame(kind, bus, frame);
            }
        }
    };

    private @Nullable Recorder recorder;
    private @Nullable ValuesFile values;
    private @Nullable RunFeed feed;
    private volatile boolean stopping;
    private volatile Runnable onStop = () -> {};

    RunContext(Console console, RunSettings settings) {
        this.console = console;
        this.settings = settings;
        log = new LogFile(settings.log(), settings.virtualTime());
    }

    /** Opens the files, once the boards are known to work. A board with no simulated part has no world. */
    void open(@Nullable World world, Board board, List<OpenBus> buses) {
        log.open(world == null ? Map.of() : world.wires(), buses, console);
        if (settings.record() != null) {
            recorder = new Recorder(
                    OutputFiles.openForRun(settings.record(), console),
                    board.config.source,
                    board.boot().host().tunables(),
                    !settings.virtualTime());
        }
        if (played != null && world != null) {
            played.attach(world);
        }
    }

    /** Empty in virtual time, unless a log needs it. The caller begins it. */
    Optional<Feed> openFeed(List<Board> boards, HandControls controls, NanoClock clock) {
        if (settings.virtualTime() && settings.mcap() == null) {
            return Optional.empty();
        }
        Feed made = new Feed(boards, controls, clock);
        feed = new RunFeed(console, settings, made);
        feed.open();
        rows.listen(made::afterTick);
        return Optional.of(made);
    }

    /** The file of {@code --values}, if there is one. */
    void openValues(List<Board> boards) {
        if (settings.values() != null) {
            values = new ValuesFile(
                    OutputFiles.openForRun(settings.values(), console),
                    new PublishedValues(boards).all(),
                    !settings.virtualTime());
            rows.listen(values::addRow);
        }
    }

    /** Says what went wrong, if anything, and returns whether the files are whole. */
    boolean checkFiles() {
        List<String> problems = Stream.concat(
                        Optional.ofNullable(recorder).flatMap(Recorder::problem).stream()
                                .map(cause -> settings.record() + ": " + cause),
                        Optional.ofNullable(values).flatMap(ValuesFile::problem).stream()
                                .map(cause -> settings.values() + ": " + cause))
                .toList();
        boolean logIsWhole = log.check(console);
        problems.forEach(console::error);
        return logIsWhole && problems.isEmpty() && (feed == null || feed.isWhole());
    }

    /** From any thread. */
    void stop() {
        stopping = true;
        onStop.run();
    }

    void whenStopping(Runnable action) {
        onStop = action;
        if (stopping) {
            action.run();
        }
    }

    boolean isStopping() {
        return stopping;
    }

    void announce(String what) {
        console.note("running " + what
                + (settings.duration().equals(RunSettings.FOREVER)
                        ? " until Ctrl-C"
                        : " for " + Units.time(settings.duration().toNanos()) + "; Ctrl-C ends it early"));
    }

    @Override
    public void close() {
        try (RunFeed _ = feed;
                log;
                Recorder _ = recorder;
                ValuesFile _ = values) {
            servers.close();
        }
    }
}
