package io.canticle.car.sim;

import static java.util.Objects.requireNonNull;

import io.canticle.car.board.Board;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.FaultConfig;
import io.canticle.module.ModuleHost;
import io.canticle.module.Tap;
import io.canticle.scheduler.BackgroundWork;
import io.canticle.scheduler.TickLoop;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.VirtualClock;
import io.canticle.sync.SyncStatistics;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs any number of simulated boards and their world on one thread, in virtual time. Each board has a clock of its
 * own, and whichever is furthest behind takes the next step, so each behaves as if it had its own processor. A run is
 * exactly repeatable.
 */
public final class Simulation implements FaultAgenda.LoopControl, AutoCloseable {
    /** Set-up happens before time 0. */
    private static final long SET_UP_NS = 1_000_000_000;

    private static final long LINGER_NS = 100_000_000;

    public final World world;
    private final VirtualClock clock = new VirtualClock(-SET_UP_NS);
    private final List<Seat> seats = new ArrayList<>();
    private final List<BackgroundWork> helpers = new ArrayList<>();
    private final List<LongConsumer> observers = new ArrayList<>();
    private long observedEveryNs;
    private long observeAtNs = Long.MAX_VALUE;
    private long worldNs;
    private boolean begun;

    public Simulation(List<BoardConfig> configs, DriverScript script) {
        this(configs, script, false, _ -> Tap.NONE);
    }

    /** With a tap on each board. */
    public Simulation(List<BoardConfig> configs, DriverScript script, Function<BoardConfig, Tap> taps) {
        this(configs, script, false, taps);
    }

    /**
     * With {@code twin}, the boards are only warming up: they get none of their configured faults, and wait for no
     * other board.
     */
    public Simulation(List<BoardConfig> configs, DriverScript script, boolean twin, Function<BoardConfig, Tap> taps) {
        world = new World(clock, script);
        try {
            configs.forEach(config -> seat(config, twin, taps.apply(config)));
        } catch (Throwable e) {
            close();
            throw e;
        }
        clock.sleepUntil(0);
        world.begin();
    }

    private void seat(BoardConfig config, boolean twin, Tap tap) {
        VirtualClock own = new VirtualClock(clock.nanoTime());
        SimulatedBoard simulated = new SimulatedBoard(config, world, own, null, tap);
        seats.add(new Seat(simulated, own, twin));
        simulated.board.switchOn();
        simulated.board.settle();
        seats.getLast().bootNs = own.nanoTime() - clock.nanoTime();
        clock.sleepUntil(Math.min(own.nanoTime(), 0));
        simulated.connectDevices();
        if (!twin) {
            FaultAgenda.schedule(simulated, this);
        }
    }

    public SimulatedBoard board(int index) {
        return seats.get(index).simulated;
    }

    public HandControls handControls() {
        return new HandControls(seats.stream().map(seat -> seat.simulated).toList());
    }

    public List<Board> boards() {
        return seats.stream().map(seat -> seat.board).toList();
    }

    /** Adds a fault to those of a board's configuration. Its time must be later than any that has passed. */
    public void inject(int board, FaultConfig fault) {
        FaultAgenda.schedule(fault, board(board), this);
    }

    /** Polled once a millisecond. */
    public void add(BackgroundWork helper) {
        helpers.add(helper);
    }

    /** The shortest of the boards' ticks. */
    public long tickNs() {
        return seats.stream()
                .mapToLong(seat -> seat.board.config.tick.toNanos())
                .min()
                .orElseThrow();
    }

    /** Before the run: the observer is given each multiple of {@link #tickNs()}, once every tick up to then has run. */
    public void afterEachTick(LongConsumer observer) {
        observers.add(observer);
        observedEveryNs = tickNs();
        observeAtNs = observedEveryNs;
    }

    public SimulatedBus wire(String name) {
        return requireNonNull(world.wires().get(name));
    }

    /** The board's host, as of its last start. */
    public ModuleHost host(int board) {
        return seats.get(board).board.boot().host();
    }

    /** The true time that a board has reached. */
    public long trueNs(int board) {
        return seats.get(board).clock.nanoTime();
    }

    public SyncStatistics sync(int board) {
        return requireNonNull(seats.get(board).board.boot().network().coordinator())
                .sync()
                .statistics();
    }

    public AtomicBoolean gpio(int board, int line) {
        return board(board).hardware.lines.line(line);
    }

    public Car car() {
        return world.car;
    }

    public long nowNs() {
        return clock.nanoTime();
    }

    /** Includes the ticks that fall exactly at the end. */
    public void runUntil(long endNs) {
        if (!begun) {
            begun = true;
            for (Seat seat : seats) {
                if (seat.board.config.startsAt.isZero()) {
                    seat.begin();
                } else {
                    powerOff(seat.simulated, seat.board.config.startsAt.toNanos());
                }
            }
        }
        while (true) {
            if (observeAtNs <= endNs && observeAtNs < worldNs && !hasWorkBy(observeAtNs)) {
                observe();
                continue;
            }
            Seat behind = null;
            for (int i = 0; i < seats.size(); i++) {
                Seat seat = seats.get(i);
                if (seat.hasWorkBy(endNs) && (behind == null || seat.clock.nanoTime() < behind.clock.nanoTime())) {
                    behind = seat;
                }
            }
            if (worldNs <= (behind == null ? endNs : Math.min(behind.clock.nanoTime(), endNs))) {
                stepWorld();
            } else if (behind == null) {
                clock.sleepUntil(endNs);
                return;
            } else {
                clock.sleepUntil(behind.clock.nanoTime());
                world.setUntouchedUntilNs(nextStepOfOthersNs(behind));
                behind.step(endNs);
            }
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private long nextStepOfOthersNs(Seat stepping) {
        long nextNs = worldNs;
        for (int i = 0; i < seats.size(); i++) {
            Seat other = seats.get(i);
            nextNs = other == stepping || other.held ? nextNs : Math.min(nextNs, other.clock.nanoTime());
        }
        return nextNs;
    }

    private boolean hasWorkBy(long timeNs) {
        for (int i = 0; i < seats.size(); i++) {
            if (seats.get(i).hasWorkBy(timeNs)) {
                return true;
            }
        }
        return false;
    }

    private void observe() {
        for (int i = 0; i < observers.size(); i++) {
            observers.get(i).accept(observeAtNs);
        }
        observeAtNs += observedEveryNs;
    }

    private void stepWorld() {
        clock.sleepUntil(worldNs);
        world.poll();
        for (int i = 0; i < seats.size(); i++) {
            seats.get(i).waitUntil(worldNs);
        }
        for (int i = 0; i < helpers.size(); i++) {
            helpers.get(i).poll();
        }
        worldNs += World.STEP_NS;
    }

    @Override
    public void stall(SimulatedBoard board, long forNs) {
        Seat seat = seats.get(boards().indexOf(board.board));
        seat.resumeNs = Math.max(seat.resumeNs, worldNs + forNs);
        seat.held = true;
        seat.board.setStalled(true);
    }

    @Override
    public void powerOff(SimulatedBoard board, long forNs) {
        Seat seat = seats.get(boards().indexOf(board.board));
        stall(board, forNs);
        if (!seat.off) {
            seat.off = true;
            board.hardware.cutPower();
            board.board.close();
            board.hardware.lines.powerOff();
        }
    }

    /** Puts every board in its safe state, and lets the last frames leave. */
    public void shutDown() {
        List<Seat> running = seats.stream().filter(seat -> !seat.off).toList();
        finishSlots(running);
        flush(running);
        running.forEach(seat -> seat.board.boot().host().shutDown());
        flush(running);
    }

    private void finishSlots(List<Seat> running) {
        List<Seat> left = new ArrayList<>(running);
        left.removeIf(seat -> seat.held || seat.loop == null);
        while (!left.isEmpty()) {
            Seat seat = Collections.min(left, Comparator.comparingLong(each -> each.clock.nanoTime()));
            clock.sleepUntil(seat.clock.nanoTime());
            if (!requireNonNull(seat.loop).finishSlots()) {
                left.remove(seat);
            }
        }
    }

    private void flush(List<Seat> running) {
        long limitNs = clock.nanoTime() + LINGER_NS;
        while (true) {
            Seat seat = running.stream()
                    .filter(each -> each.board.boot().hasPending() && each.clock.nanoTime() < limitNs)
                    .min(Comparator.comparingLong(each -> each.clock.nanoTime()))
                    .orElse(null);
            if (seat == null) {
                return;
            }
            clock.sleepUntil(seat.clock.nanoTime());
            seat.clock.advance(Math.min(seat.board.boot().pollPorts(), World.STEP_NS));
        }
    }

    @Override
    public void close() {
        seats.forEach(seat -> seat.simulated.close());
        // A module may have set this flag, which would close the next file channel that this thread uses.
        Thread.interrupted();
    }

    private static final class Seat {
        final SimulatedBoard simulated;
        final Board board;
        final VirtualClock clock;
        final boolean twin;
        boolean held;
        boolean off;
        long resumeNs;

        /** How long it takes to open its ports. */
        long bootNs;

        private @Nullable TickLoop loop;

        Seat(SimulatedBoard simulated, VirtualClock clock, boolean twin) {
            this.simulated = simulated;
            board = simulated.board;
            this.clock = clock;
            this.twin = twin;
        }

        void begin() {
            clock.sleepUntil(0);
            if (twin) {
                board.beginAlone();
            } else {
                board.begin();
            }
            loop = new TickLoop(board.boot().scheduler(), (WaitingClock)
                    board.boot().scheduler().clock());
        }

        /**
         * Passes time for a board that is stalled or off. Its loop does not run, but a stalled board's watchdog does.
         */
        void waitUntil(long nowNs) {
            if (!held) {
                // Slow code takes its time in one step, so the board's clock may be far ahead of the world's.
                board.boot().host().watchdog().checkAt(simulated.hardware.ownTime(nowNs));
                return;
            }
            // A boot is one long step. It is taken once the world has passed it, or it would drag the buses ahead.
            clock.sleepUntil(off ? Math.min(nowNs, resumeNs) : nowNs);
            if (!off) {
                board.boot().host().watchdog().check();
            }
            held = nowNs < resumeNs + (off ? bootNs : 0);
            if (off && !held) {
                off = false;
                board.switchOn();
                board.settle();
                clock.sleepUntil(nowNs);
                begin();
            }
        }

        /** A tick that slow code has put off until well after this time must wait for the world to get there. */
        boolean hasWorkBy(long endNs) {
            long pastNs = clock.nanoTime() - endNs;
            return !held
                    && (pastNs < 0
                            || (pastNs < World.STEP_NS && requireNonNull(loop).hasWorkBy(ownTime(endNs))));
        }

        void step(long endNs) {
            board.setStalled(false);
            requireNonNull(loop).step(ownTime(endNs));
        }

        private long ownTime(long trueNs) {
            return board.boot().scheduler().clock().nanoTime() + (trueNs - clock.nanoTime());
        }
    }
}
