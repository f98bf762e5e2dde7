package io.canticle.vcu.run;

import static java.util.Objects.requireNonNull;

import io.canticle.can.PortException;
import io.canticle.car.board.Board;
import io.canticle.car.board.BoardHardware;
import io.canticle.car.board.SyncCoordinator;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.FaultAgenda;
import io.canticle.car.sim.HandControls;
import io.canticle.car.sim.SimulatedBoard;
import io.canticle.car.sim.World;
import io.canticle.module.Event;
import io.canticle.module.ModuleHost;
import io.canticle.module.Tap;
import io.canticle.realtime.MonotonicClock;
import io.canticle.realtime.Preloader;
import io.canticle.realtime.RealtimeThread;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.WaitingClock;
import io.canticle.text.InputException;
import io.canticle.vcu.feed.Feed;
import io.canticle.vcu.monitor.SystemdNotifier;
import io.canticle.vcu.record.Recorder;
import io.canticle.vcu.report.ResultReader;
import io.canticle.vcu.report.RunResult;
import java.io.OutputStream;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One board in real time, on the pinned thread. What is simulated around it is that thread's background work. */
record PinnedRun(RunContext context) implements FaultAgenda.LoopControl {
    /** The safe state is sent as soon as the ports are open. The checks, and all else that takes time, follow. */
    ResultReader run(BoardConfig config, DriverScript script, @Nullable BoardHardware real, Runnable checks) {
        Preloader preloader = new Preloader("io.canticle", "org.agrona");
        WaitingClock clock = real == null ? new MonotonicClock() : real.trueClock();
        SimulatedBoard simulated = config.hasSimulatedPart()
                ? new SimulatedBoard(config, new World(clock, script), clock, real, context.tap)
                : null;
        World world = simulated == null ? null : simulated.world;
        try (SimulatedBoard _ = simulated;
                Board board =
                        simulated == null ? new Board(config, requireNonNull(real), context.tap) : simulated.board) {
            board.switchOn();
            try (EarlySender early = new EarlySender(board, context.console).start()) {
                preloader.load(PinnedRun.class);
                warmUp(config, checks);
                Event firstTick = board.hardware().hasRealParts()
                        ? early.betweenTicks(
                                () -> board.boot().host().event("the first tick, at the machine's uptime in s", false))
                        : null;
                Feed feed = early.betweenTicks(() -> connect(board, simulated, clock));
                context.openFiles(board);
                Stream.concat(
                                Stream.of(board.boot().host()),
                                Stream.ofNullable(board.hardware().devices()))
                        .flatMap(host -> host.modules().stream())
                        .map(hosted -> hosted.module().getClass())
                        .forEach(type -> preloader.loadWithOwnClasses(type));
                return run(board, world, feed, clock, early, firstTick);
            }
        } finally {
            Reference.reachabilityFence(preloader);
        }
    }

    private void warmUp(BoardConfig config, Runnable checks) {
        try (Recorder unheard = context.settings.record() == null
                ? null
                : new Recorder(OutputStream.nullOutputStream(), config.source, List.of(), true)) {
            if (!context.isStopping()) {
                checks.run();
            }
            WarmUp.run(config, Objects.requireNonNullElse(unheard, Tap.NONE), context.console, context::isStopping);
        } catch (InputException | PortException e) {
            // A twin has been set up before, so a module's init wants something that the board itself now holds.
            context.console.warn(
                    "the first ticks will be slow, since no twin can run beside the board: " + e.getMessage());
        }
    }

    private Feed connect(Board board, @Nullable SimulatedBoard simulated, WaitingClock clock) {
        if (simulated != null) {
            addSimulatedParts(simulated);
        }
        board.afterEachTick(board.meter()::afterTick);
        HandControls controls = new HandControls(simulated == null ? List.of() : List.of(simulated));
        Feed feed = context.listen(simulated == null ? null : simulated.world, List.of(board), controls, clock);
        feed.follow(board);
        return feed;
    }

    private void addSimulatedParts(SimulatedBoard simulated) {
        Scheduler scheduler = simulated.board.boot().scheduler();
        simulated.connectDevices();
        FaultAgenda.schedule(simulated, this);
        if (simulated.hasDevices() || !simulated.board.config.faults.isEmpty() || context.played != null) {
            scheduler.addBackground("simulated car", simulated.world);
        }
        context.servers
                .start(context.settings.serve(), simulated.world, context.console)
                .forEach(scheduler::addBackground);
    }

    private ResultReader run(
            Board board,
            @Nullable World world,
            Feed feed,
            WaitingClock clock,
            EarlySender early,
            @Nullable Event firstTick) {
        ModuleHost host = board.boot().host();
        Usage usage = new Usage();
        AtomicLong beganNs = new AtomicLong(clock.nanoTime());
        RealtimeThread.Builder builder = builder(board)
                .beforeHandover(early::close)
                .beforeFirstTick(() -> {
                    long unixOffsetNs = RunFeed.unixOffsetNs(clock);
                    board.settleUntilKernelTick(early.ticks);
                    usage.begin();
                    board.meter().begin();
                    beganNs.set(clock.nanoTime());
                    if (world != null) {
                        world.begin();
                    }
                    board.begin();
                    long originNs = host.isStarted() ? board.lastTickNs() : beganNs.get();
                    feed.begin(originNs, originNs + unixOffsetNs);
                    if (firstTick != null) {
                        firstTick.report(usage.uptimeMs() / 1e3);
                    }
                });
        SyncCoordinator coordinator = board.boot().network().coordinator();
        if (coordinator != null) {
            coordinator.onGivingUp(context::stop);
        }
        context.announce(board.config.source.file());

        if (board.config.stallTimeout != null) {
            host.watchdog().startAbove(priority(board), context.settings.strict(), context.console::warn);
        }

        SystemdNotifier notifier = new SystemdNotifier(List.of(board), context.console);
        RunEnd end = new RunEnd(board, clock, context.console);
        // Collect the garbage of set-up now, so that no collection happens during the run.
        System.gc();
        RunResult.Pinned pinned;
        long elapsedNs;
        try (notifier;
                RealtimeThread thread = builder.start()) {
            context.whenStopping(() -> {
                thread.stop();
                host.forceOutputsLow();
            });
            boolean loopEnded = end.awaitLoop(thread.thread());
            if (!loopEnded) {
                thread.abandon();
                context.stop();
            }
            usage.end();
            elapsedNs = context.isStopping()
                    ? clock.nanoTime() - beganNs.get()
                    : context.settings.duration().toNanos();
            end.shutDown(loopEnded);
            thread.await();
            context.findings.addAll(board.meter().findings());
            pinned = usage.finish(thread, early.ticks.firstFrameNs());
        }
        return new ResultReader(board, Math.max(elapsedNs, 0), pinned);
    }

    private RealtimeThread.Builder builder(Board board) {
        RunSettings settings = context.settings;
        // Run for three quarters of a period past the last tick, so that its frames leave as usual.
        long periodNs = board.config.tick.toNanos();
        long durationNs = settings.duration().toNanos() / periodNs * periodNs + periodNs * 3 / 4;
        RealtimeThread.Builder builder = RealtimeThread.builder(board.boot().scheduler())
                .priority(priority(board))
                .strict(settings.strict())
                .exclusive(true)
                .duration(Duration.ofNanos(durationNs))
                .warnings(context.console::warn);
        Integer cpu = settings.cpu() != null ? settings.cpu() : board.config.cpu;
        return cpu == null ? builder : builder.cpu(cpu);
    }

    private int priority(Board board) {
        return Objects.requireNonNullElse(context.settings.priority(), board.config.priority);
    }

    /**
     * Simulates a stall by blocking the loop's thread. That thread also runs the world, so the world is polled here.
     */
    @Override
    public void stall(SimulatedBoard board, long forNs) {
        WaitingClock clock = board.hardware.trueClock();
        for (long endNs = clock.nanoTime() + forNs; endNs - clock.nanoTime() > 0; board.world.poll()) {
            clock.sleepUntil(clock.nanoTime() + World.STEP_NS);
        }
    }

    @Override
    public void powerOff(SimulatedBoard board, long forNs) {
        throw new IllegalStateException("a run with reboots is simulated");
    }
}
