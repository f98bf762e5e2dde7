package io.canticle.board;

import static java.util.Objects.requireNonNull;

import io.canticle.can.CandumpLog;
import io.canticle.can.FrameListener;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.driver.spi.Spidev;
import io.canticle.realtime.MonotonicClock;
import io.canticle.realtime.Preloader;
import io.canticle.realtime.RealtimeThread;
import io.canticle.scheduler.TickLoop;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.DriftingClock;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.SimulatedSpi;
import io.canticle.sim.VirtualClock;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** One run of a {@link CanBoard} in real time, or of several in virtual time. */
final class BoardRun {
    private static final double CRYSTAL_STEP_PPM = 40;

    /** A board does not get further ahead of the others than this, so each sees their frames in time. */
    private static final long LONGEST_STEP_NS = 1_000_000;

    private final List<CanBoard> boards;
    private final @Nullable OutputStream out;
    private final Deque<OpenBoard> open = new ArrayDeque<>();
    private final List<SimulatedBus> wires = new ArrayList<>();

    BoardRun(List<CanBoard> boards, @Nullable OutputStream out) {
        this.boards = boards;
        this.out = out;
    }

    void run(Duration duration) {
        if (boards.getFirst().opened != null) {
            throw new IllegalStateException("a board runs only once");
        }
        OutputStream borrowed = new FilterOutputStream(out == null ? OutputStream.nullOutputStream() : out) {
            @Override
            public void write(byte[] bytes, int from, int length) throws IOException {
                this.out.write(bytes, from, length);
            }

            @Override
            public void close() throws IOException {
                flush();
            }
        };
        CandumpLog log = boards.size() > 1 ? CandumpLog.direct(borrowed) : CandumpLog.inBackground(borrowed);
        CountDownLatch ended = new CountDownLatch(1);
        try (log) {
            try {
                if (boards.size() > 1) {
                    inVirtualTime(duration, log);
                } else {
                    inRealTime(boards.getFirst(), duration, log, ended);
                }
            } finally {
                open.forEach(OpenBoard::close);
            }
        } finally {
            ended.countDown();
        }
        open.forEach(board -> board.problems().forEach(BoardRun::warn));
        if (log.lostFrames() > 0) {
            warn(log.lostFrames() + " frames are missing from the log");
        }
    }

    private static void warn(String line) {
        System.err.println("canticle: warning: " + line);
    }

    private OpenBoard open(CanBoard board, WaitingClock trueClock, WaitingClock own) {
        open.add(new OpenBoard(
                board,
                own,
                i -> board.devices.isEmpty()
                        ? new SimulatedSpi(
                                trueClock, SpiCosts.RASPBERRY_PI_3, new SimulatedMcp2515(wires.get(i), board.crystalHz))
                        : Spidev.open(Path.of(board.devices.get(i)), 10_000_000)));
        board.opened = open.getLast();
        if (open.size() == boards.size()) {
            Clashes.among(List.copyOf(open)).forEach(BoardRun::warn);
        }
        return open.getLast();
    }

    private void makeWires(CanBoard board, NanoClock clock, CandumpLog log) {
        for (int i = 0; i < board.controllers && board.devices.isEmpty(); i++) {
            wires.add(new SimulatedBus(clock, board.bitrate));
            new SimulatedNode(wires.getLast()).setConnected(true);
            wires.getLast().monitor(log.bus("can" + i));
        }
    }

    private void inRealTime(CanBoard board, Duration duration, CandumpLog log, CountDownLatch ended) {
        MonotonicClock clock = new MonotonicClock();
        makeWires(board, clock, log);
        OpenBoard opened = open(board, clock, clock);
        for (int i = 0; i < board.devices.size(); i++) {
            FrameListener listener = log.bus("can" + i);
            opened.ports.get(i).onSent(listener);
            opened.ports.get(i).onReceived(listener);
        }
        Preloader preloader = new Preloader("io.canticle").load(BoardRun.class);
        opened.host
                .modules()
                .forEach(each ->
                        preloader.loadWithOwnClasses(each.module().getClass().getNestHost()));
        opened.host.watchdog().startAbove(80, false, BoardRun::warn);
        System.gc();
        try (RealtimeThread thread = RealtimeThread.builder(opened.host.scheduler())
                .duration(duration)
                .beforeFirstTick(() -> {
                    log.alignTime(clock.nanoTime(), 0);
                    opened.begin();
                })
                .start()) {
            Thread hook = new Thread(() -> stopAndWait(thread, ended), "canticle-stop");
            Runtime.getRuntime().addShutdownHook(hook);
            thread.await();
        } finally {
            Reference.reachabilityFence(preloader);
        }
    }

    private static void stopAndWait(RealtimeThread thread, CountDownLatch ended) {
        thread.stop();
        try {
            if (!ended.await(2, TimeUnit.SECONDS)) {
                warn("the loop did not stop, so its safe state was not sent");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Each board has a clock of its own, and the one that is furthest behind takes the next step. */
    private void inVirtualTime(Duration duration, CandumpLog log) {
        VirtualClock world = new VirtualClock();
        makeWires(boards.getFirst(), world, log);
        Map<VirtualClock, OpenBoard> seats = new LinkedHashMap<>();
        for (CanBoard board : boards) {
            VirtualClock clock = new VirtualClock(world.nanoTime());
            double ppm = CRYSTAL_STEP_PPM * (seats.size() % 5);
            seats.put(clock, open(board, clock, new DriftingClock(clock, ppm, 0)));
            world.sleepUntil(clock.nanoTime());
        }
        log.alignTime(world.nanoTime(), 0);
        Map<VirtualClock, TickLoop> loops = new LinkedHashMap<>();
        seats.forEach((clock, board) -> {
            clock.sleepUntil(world.nanoTime());
            board.begin();
            loops.put(clock, new TickLoop(board.host.scheduler(), (WaitingClock)
                    board.host.scheduler().clock()));
        });
        for (long endNs = world.nanoTime() + duration.toNanos(); !loops.isEmpty(); ) {
            VirtualClock behind = Collections.min(loops.keySet(), Comparator.comparingLong(VirtualClock::nanoTime));
            TickLoop loop = requireNonNull(loops.get(behind));
            world.sleepUntil(behind.nanoTime());
            if (behind.nanoTime() < endNs) {
                loop.step(requireNonNull(seats.get(behind))
                                .host
                                .scheduler()
                                .clock()
                                .nanoTime()
                        + LONGEST_STEP_NS);
            } else if (!loop.finishSlots()) {
                loops.remove(behind);
            }
        }
    }
}
