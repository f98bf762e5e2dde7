package io.canticle.board;

import io.canticle.analysis.SlotBus;
import io.canticle.can.BusRate;
import io.canticle.can.CanPort;
import io.canticle.driver.mcp2515.BitTiming;
import io.canticle.driver.mcp2515.Mcp2515Port;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.driver.spi.SpiDevice;
import io.canticle.module.HostSettings;
import io.canticle.module.ModuleHost;
import io.canticle.module.Settings;
import io.canticle.scheduler.BackgroundWork;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sync.TimeSync;
import io.canticle.text.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A {@link CanBoard}'s ports and host, from their opening to the safe state. */
final class OpenBoard implements AutoCloseable {
    private static final long SETTLING_NS = 4_000_000;
    private static final long LINGER_NS = 100_000_000;
    private static final long LONGEST_PAUSE_NS = 100_000;
    private static final long SYNC_BUDGET_NS = 30_000;

    final List<CanPort> ports = new ArrayList<>();
    final ModuleHost host;
    final BusRate rate;
    final @Nullable TimeSync sync;

    /** Empty without time sync. */
    final String syncBus;

    /** On each of its buses. Null if it has no address. */
    final SlotBus.@Nullable Window window;

    private final WaitingClock clock;

    private long tickZeroNs;

    OpenBoard(CanBoard board, WaitingClock clock, IntFunction<SpiDevice> spi) {
        this.clock = clock;
        rate = new BusRate(board.bitrate, 0);
        syncBus = board.sync == null ? "" : "can" + board.syncController;
        try {
            for (int i = 0; i < board.controllers; i++) {
                ports.add(Mcp2515Port.builder(spi.apply(i), BitTiming.of(board.crystalHz, board.bitrate))
                        .open(clock));
            }
            sync = board.sync == null ? null : board.sync.open(ports.get(board.syncController), clock, board.tick);
            window = sync == null || sync.address() == 0
                    ? null
                    : SlotBus.Window.ofAddress(sync.address(), board.tick.toNanos());
            host = settings(board).build();
        } catch (Throwable e) {
            ports.forEach(CanPort::close);
            throw e;
        }
        if (sync != null) {
            host.scheduler().addBackground("time sync", new Following(sync));
        }
        serve(SETTLING_NS, () -> true);
        ports.forEach(CanPort::reset);
    }

    private HostSettings settings(CanBoard board) {
        HostSettings settings = ModuleHost.builder(board.tick, clock)
                .tasksPerBus(64 + board.parts.size())
                .stallTimeout(Collections.max(List.of(Duration.ofMillis(100), board.tick.multipliedBy(3))));
        for (int i = 0; i < ports.size(); i++) {
            long syncPeriodNs = 0;
            if (sync != null && i == board.syncController) {
                syncPeriodNs = sync.periodNs();
                settings.reserve("can" + i, sync.id(), false, "time sync", true)
                        .scheduler()
                        .clock(sync.clock());
            }

            settings.bus("can" + i, ports.get(i))
                    .slots(new SlotBus("can" + i, rate, SpiCosts.RASPBERRY_PI_3, false, window, syncPeriodNs));
        }
        for (int i = 0; i < board.parts.size(); i++) {
            CanBoard.Part part = board.parts.get(i);
            Settings onItsBus = Settings.of(Map.of("bus", "can" + part.controller()));
            // A module that needs no bus has made no mistake.
            onItsBus.text("bus", null);
            settings.module("module" + i, part.module(), onItsBus);
        }
        board.changes.accept(settings);
        return settings;
    }

    /** Just before the first tick. */
    void begin() {
        if (sync == null) {
            host.start();
        } else if (sync.isMaster()) {
            sync.anchor();
        }
    }

    /** Starts the modules once the board is in step, and keeps their tick numbers the master's. */
    private final class Following implements BackgroundWork {
        private final TimeSync time;

        Following(TimeSync time) {
            this.time = time;
        }

        @Override
        public long poll() {
            long delayNs = time.poll();
            if (!host.isStarted() && time.isInStep()) {
                host.start(time.tickZeroNs());
            } else if (host.isStarted() && time.tickZeroNs() != tickZeroNs) {
                host.renumber(time.tickZeroNs());
            }
            tickZeroNs = time.tickZeroNs();
            return delayNs;
        }

        @Override
        public long pollBudgetNs() {
            return SYNC_BUDGET_NS;
        }
    }

    private void serve(long longestNs, BooleanSupplier wanted) {
        for (long endNs = clock.nanoTime() + longestNs; wanted.getAsBoolean() && endNs - clock.nanoTime() > 0; ) {
            long delayNs = ports.stream().mapToLong(CanPort::poll).min().orElse(0);
            clock.spinUntil(clock.nanoTime() + Math.min(delayNs, LONGEST_PAUSE_NS));
        }
    }

    /** After it is closed: what went wrong, in sentences. */
    List<String> problems() {
        List<String> problems = new ArrayList<>();
        if (!host.isStarted()) {
            problems.add("no task ran, since no master of time sync was followed in time");
        }
        host.events().stream()
                .filter(event -> event.isFault() && event.count() > 0)
                .forEach(event -> problems.add(event.text()));
        host.modules()
                .forEach(module -> module.failure()
                        .ifPresent(failure -> problems.add(module.name() + " threw " + Text.thrown(failure))));
        for (int i = 0; i < ports.size(); i++) {
            if (ports.get(i).counters().dropped() > 0) {
                problems.add("can" + i + " lost frames: " + ports.get(i).counters());
            }
        }
        return problems;
    }

    /** Sends the safe state first. */
    @Override
    public void close() {
        try (host) {

            host.shutDown();
            serve(LINGER_NS, () -> ports.stream().anyMatch(port -> port.pending() > 0));
        } finally {
            ports.forEach(CanPort::close);
        }
    }
}
