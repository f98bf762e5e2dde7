package io.canticle.vcu.run;

import io.canticle.can.CanFrame;
import io.canticle.car.board.Board;
import io.canticle.car.sim.HandControls;
import io.canticle.car.sim.World;
import io.canticle.car.support.Units;
import io.canticle.module.Tap;
import io.canticle.vcu.feed.Feed;
import io.canticle.vcu.record.Recorder;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.OutputFiles;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** What a run has beside its boards, in real or virtual time: its files, the servers, and the request to stop. */
final class RunContext implements AutoCloseable {
    final Console console;
    final RunSettings settings;

    final Servers servers = new Servers();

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

    private @Nullable RunFeed feed;
    private volatile boolean stopping;
    private volatile Runnable onStop = () -> {};

    RunContext(Console console, RunSettings settings) {
        this.console = console;
        this.settings = settings;
    }

    /** Makes the feed, once the boards are known to work. A board with no simulated part has no world. */
    Feed listen(@Nullable World world, List<Board> boards, HandControls controls, NanoClock clock) {
        if (played != null && world != null) {
            played.attach(world);
        }
        feed = new RunFeed(console, settings, boards, controls, clock);
        return feed.feed;
    }

    /** After {@link #listen}. It changes nothing on a board, and records the one that is given. */
    void openFiles(Board first) {
        if (settings.record() != null) {
            recorder = new Recorder(
                    OutputFiles.openForRun(settings.record(), console),
                    first.config.source,
                    first.boot().host().tunables(),
                    !settings.virtualTime());
        }
        outputs().open();
    }

    /** After {@link #listen}. */
    RunFeed outputs() {
        return Objects.requireNonNull(feed);
    }

    /** Says what went wrong, if anything, and returns whether the files are whole. */
    boolean checkFiles() {
        boolean whole = outputs().checkFiles();
        Optional<String> problem = Optional.ofNullable(recorder).flatMap(Recorder::problem);
        problem.ifPresent(cause -> console.error(settings.record() + ": " + cause));
        return whole && problem.isEmpty();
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
                Recorder _ = recorder) {
            servers.close();
        }
    }
}
