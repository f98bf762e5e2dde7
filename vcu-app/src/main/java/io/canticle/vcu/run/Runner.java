package io.canticle.vcu.run;

import io.canticle.can.CandumpLog;
import io.canticle.realtime.MonotonicClock;
import io.canticle.realtime.Preloader;
import io.canticle.realtime.RealtimeThread;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TickLoop;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.VirtualClock;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.OutputFiles;
import io.canticle.vcu.support.StopRequests;
import io.canticle.vcu.support.Units;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs a setup from start to report, and decides the exit status. */
public final class Runner {
    /** How long frames of the last ticks get to leave. */
    private static final long LINGER_NS = 100_000_000;

    private static final int OPENING_POLLS = 1200;

    private final Console console;
    private final StopRequests stopRequests;
    private final RunSettings settings;
    private volatile boolean stopping;
    private volatile @Nullable RealtimeThread thread;

    public Runner(Console console, StopRequests stopRequests, RunSettings settings) {
        this.console = console;
        this.stopRequests = stopRequests;
        this.settings = settings;
    }

    public int run(Setup setup) {
        OutputFiles.requireWritable(settings.log());
        OutputFiles.requireWritable(settings.json());
        boolean fits = setup.check(console::warn);
        stopRequests.onStop(this::stop);
        Preloader preloader = new Preloader("io.canticle", "org.agrona");
        if (!settings.virtualTime()) {
            preloader.load(setup.getClass(), CandumpLog.class);
            WarmUp.run(setup);
        }
        WaitingClock clock = settings.virtualTime() ? new VirtualClock() : new MonotonicClock();
        LogFile log = new LogFile(settings.log(), settings.virtualTime());
        Servers servers = new Servers();
        RunResult result;
        try (log;
                servers;
                Wiring wiring = new Wiring(clock, false)) {
            Board board = setup.wire(wiring);
            servers.start(settings.serve(), board, console);
            log.open();
            if (settings.virtualTime()) {
                log.attach(board, clock);
                log.begin();
                result = inVirtualTime(setup, board, clock);
            } else {
                board.buses().forEach(bus -> preloader.load(bus.port().getClass()));
                preloader.load(Servers.class);
                result = inRealTime(setup, board, clock, log);
            }
        } finally {
            Reference.reachabilityFence(preloader);
        }
        new TextReport(console).print(result);
        servers.report(console);
        boolean written = log.check(console);
        written &= JsonReport.write(result, log.lostFrames(), settings.json(), console);
        return Math.max(new Verdict(console, settings).judge(result, fits), written ? Exit.DONE : Exit.HOST);
    }

    private void stop() {
        stopping = true;
        RealtimeThread running = thread;
        if (running != null) {
            running.stop();
        }
    }

    private RunResult inVirtualTime(Setup setup, Board board, WaitingClock clock) {
        TickLoop loop = new TickLoop(board.scheduler(), clock);
        long endNs = loop.startNs() + settings.duration().toNanos();
        while (!stopping && loop.hasWorkBy(endNs)) {
            loop.step(endNs);
        }
        return finish(setup, board, clock, loop.startNs(), null);
    }

    /** Frames that came while the program was starting are no part of the run. Polling also warms each real port up. */
    private static void begin(Board board, WaitingClock clock, LogFile log) {
        log.attach(board, clock);
        for (int i = 0; i < OPENING_POLLS; i++) {
            board.buses().forEach(bus -> bus.port().poll());
        }
        board.buses().forEach(bus -> bus.port().reset());
        log.begin();
    }

    private RunResult inRealTime(Setup setup, Board board, WaitingClock clock, LogFile log) {
        RealtimeThread.Builder builder = RealtimeThread.builder(board.scheduler())
                .priority(settings.priority())
                .strict(settings.strict())
                .beforeFirstTick(() -> begin(board, clock, log))
                .duration(untilJustBeforeNextTick(board.scheduler()))
                .warnings(console::warn);
        if (settings.cpu() != null) {
            builder.cpu(settings.cpu());
        }
        boolean endless = settings.duration().equals(RunSettings.FOREVER);
        console.note("running " + setup.title()
                + (endless
                        ? " until Ctrl-C"
                        : " for " + Units.time(settings.duration().toNanos()) + "; Ctrl-C ends it early"));
        // Set-up's garbage goes now, so that no collection falls into the run.
        System.gc();
        try (RealtimeThread started = builder.start()) {
            long startNs = clock.nanoTime();
            thread = started;
            if (stopping) {
                started.stop();
            }
            started.await();
            return finish(
                    setup, board, clock, startNs, new RunResult.Pinned(started.status(), started.allocatedBytes()));
        }
    }

    /** So that the last tick's frames leave from the pinned thread, as all others did. */
    private Duration untilJustBeforeNextTick(Scheduler scheduler) {
        long periodNs = 1000 * scheduler.getPeriodUs();
        return Duration.ofNanos((settings.duration().toNanos() / periodNs + 1) * periodNs - 1);
    }

    private RunResult finish(
            Setup setup, Board board, WaitingClock clock, long startNs, RunResult.@Nullable Pinned pinned) {
        long elapsedNs =
                stopping ? clock.nanoTime() - startNs : settings.duration().toNanos();
        long limitNs = clock.nanoTime() + LINGER_NS;
        while (board.buses().stream().anyMatch(bus -> bus.port().pending() > 0) && limitNs - clock.nanoTime() > 0) {
            long delayNs = limitNs - clock.nanoTime();
            for (Bus bus : board.buses()) {
                delayNs = Math.min(delayNs, bus.port().poll());
            }
            clock.sleepUntil(clock.nanoTime() + delayNs);
        }
        List<RunResult.BusResult> buses = board.buses().stream()
                .map(bus -> RunResult.BusResult.of(bus, clock.nanoTime() - startNs))
                .toList();
        return new RunResult(setup.title(), elapsedNs, board.scheduler(), pinned, buses);
    }
}
