package io.canticle.module;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.Internal;
import io.canticle.analysis.Planner;
import io.canticle.analysis.SlotBus;
import io.canticle.can.BusRate;
import io.canticle.can.CanPort;
import io.canticle.can.IdFilter;
import io.canticle.scheduler.OverrunPolicy;
import io.canticle.scheduler.Scheduler;
import io.canticle.text.InputException;
import io.canticle.text.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToLongFunction;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** Describes a host, and builds it. Get one from {@link ModuleHost#builder}. */
public final class HostSettings {
    private record BusEntry(String name, CanPort port, boolean critical, IdFilter alsoAccepted) {}

    private record ModuleEntry(String name, VehicleModule module, Settings settings) {}

    private record Reservation(String bus, int id, boolean extended, String owner, boolean sends) {}

    private final Duration tick;
    private final NanoClock clock;
    private final List<BusEntry> buses = new ArrayList<>();
    private final List<ModuleEntry> modules = new ArrayList<>();
    private final List<Reservation> reservations = new ArrayList<>();
    private final Scheduler.Builder scheduler;
    private final List<SlotBus> slotBuses = new ArrayList<>();
    private int tasksPerBus = 8;
    private boolean replayed;
    private RuleBook ruleBook = RuleBook.NONE;
    private @Nullable Integer heartbeatLine;
    private Duration readingTime = Duration.ofNanos(50_000);
    private BoardIo io = BoardIo.NONE;
    private Tap tap = Tap.NONE;
    private @Nullable IntToLongFunction ownTicks;
    private Duration stallTimeout = Duration.ofMillis(100);

    HostSettings(Duration tick, NanoClock clock) {
        this.tick = tick;
        this.clock = clock;
        scheduler = Scheduler.builder().period(tick).clock(clock);
    }

    /** Adds a bus whose outage blocks driving. Its port receives only the ids that modules handle. */
    @CanIgnoreReturnValue
    public HostSettings bus(String name, CanPort port) {
        return bus(name, port, true, IdFilter.none());
    }

    /**
     * Adds a bus. The host polls the port, but the caller must close it.
     *
     * @param outageBlocksDriving whether bus-off or a lost device raises an interlock
     * @param alsoAccepted ids to receive besides those that modules handle, as for a log
     */
    @CanIgnoreReturnValue
    public HostSettings bus(String name, CanPort port, boolean outageBlocksDriving, IdFilter alsoAccepted) {
        buses.add(new BusEntry(name, port, outageBlocksDriving, alsoAccepted));
        return this;
    }

    /**
     * Adds a module. Modules are set up, and their tasks placed, in the order added.
     *
     * @throws InputException if another module has this name
     */
    @CanIgnoreReturnValue
    public HostSettings module(String name, VehicleModule module, Settings settings) {
        if (modules.stream().anyMatch(earlier -> earlier.name().equals(name))) {
            throw settings.error("there are two modules of this name");
        }
        modules.add(new ModuleEntry(name, module, settings));
        return this;
    }

    /**
     * Reserves an id for something outside the modules, such as time sync, so that the port receives it. If
     * {@code sends} is true, no module may send that id, and the error names {@code owner}.
     */
    @CanIgnoreReturnValue
    public HostSettings reserve(String bus, int id, boolean extended, String owner, boolean sends) {
        reservations.add(new Reservation(bus, id, extended, owner, sends));
        return this;
    }

    /** Where the modules get their analog and digital lines. Default: {@link BoardIo#NONE}. */
    @CanIgnoreReturnValue
    public HostSettings io(BoardIo lines) {
        io = lines;
        return this;
    }

    /**
     * Toggles this output on every tick until the board trips, and then holds it low. It is for a watchdog circuit,
     * which can act when this process or the kernel cannot. Default: none.
     */
    @CanIgnoreReturnValue
    public HostSettings heartbeat(int line) {
        heartbeatLine = line;
        return this;
    }

    /**
     * Gives the cyclic frames of this bus slots: fixed instants of their periods at which they start. That takes an
     * MCP2515, SocketCAN or a simulated CAN FD port, and a {@code RealtimeThread} or a {@code TickLoop}. Default: no
     * bus has slots.
     */
    @CanIgnoreReturnValue
    public HostSettings slots(Planner.Bus bus) {
        int dataBitrate = buses.stream()
                .filter(entry -> entry.name().equals(bus.name()))
                .mapToInt(entry -> entry.port().dataBitrate())
                .sum();
        return slots(new SlotBus(bus.name(), new BusRate(bus.bitrate(), dataBitrate), bus.spi(), false, null, 0));
    }

    @CanIgnoreReturnValue
    @Internal
    public HostSettings slots(SlotBus bus) {
        if (buses.stream().noneMatch(entry -> entry.name().equals(bus.name()))) {
            throw new IllegalArgumentException("add the bus " + bus.name() + " before giving it slots");
        }
        slotBuses.removeIf(earlier -> earlier.name().equals(bus.name()));
        slotBuses.add(bus);
        return this;
    }

    /** How long one reading of the converter takes, for the plan. */
    @CanIgnoreReturnValue
    @Internal
    public HostSettings readingTime(Duration time) {
        readingTime = time;
        return this;
    }

    /** What {@link ModuleContext#ruleBook()} tells the modules. Default: none. */
    @CanIgnoreReturnValue
    public HostSettings ruleBook(RuleBook book) {
        ruleBook = book;
        return this;
    }

    /** The size of each bus's task table. Default: 8. */
    @CanIgnoreReturnValue
    public HostSettings tasksPerBus(int count) {
        tasksPerBus = count;
        return this;
    }

    /**
     * The scheduler's builder, to set the spin threshold or a clock that follows a master. The host overrides its table
     * sizes and its overrun policy.
     */
    public Scheduler.Builder scheduler() {
        return scheduler;
    }

    /** How long the loop may go without a tick before the board trips. Default: 100 ms. */
    @CanIgnoreReturnValue
    public HostSettings stallTimeout(Duration timeout) {
        stallTimeout = timeout;
        return this;
    }

    /**
     * For simulated devices, which have clocks of their own. Given a module's place, the function says which of its own
     * ticks falls in the host's present one, or 0 for none. Tasks then have no offsets, so what is due goes in a burst.
     */
    @CanIgnoreReturnValue
    @Internal
    public HostSettings ownTicks(IntToLongFunction ticks) {
        ownTicks = ticks;
        return this;
    }

    /** Whether all input comes from a recording or a log, so that no frame really leaves. */
    @CanIgnoreReturnValue
    @Internal
    public HostSettings replayed(boolean isReplayed) {
        replayed = isReplayed;
        return this;
    }

    @CanIgnoreReturnValue
    @Internal
    public HostSettings tap(Tap listener) {
        tap = listener;
        return this;
    }

    /**
     * Sets the modules up.
     *
     * @throws InputException if their settings are wrong, a table is too small, two send one id, or codes overlap
     */
    public ModuleHost build() {
        HostParts board = new HostParts(tick.toNanos(), clock, io, tap);
        board.ownTicks = ownTicks;
        board.replayed = replayed;
        board.ruleBook = ruleBook;
        if (heartbeatLine != null) {
            board.lines.openHeartbeat(heartbeatLine);
        }
        for (BusEntry entry : buses) {
            Interlock outage = entry.critical()
                    ? board.interlocks.add(board.events.define(entry.name() + ": bus-off, or the device is lost", true))
                    : null;
            HostBus bus = new HostBus(entry.name(), entry.port(), entry.alsoAccepted(), outage, board);
            board.buses.add(bus);
            reservations.stream()
                    .filter(reserved -> reserved.bus().equals(bus.name))
                    .forEach(reserved -> {
                        bus.accept(reserved.id(), reserved.extended());
                        if (reserved.sends()) {
                            bus.claim(reserved.id(), reserved.extended(), reserved.owner());
                        }
                    });
        }
        try {
            for (ModuleEntry entry : modules) {
                HostedModule module = new HostedModule(entry.name(), entry.module(), entry.settings(), board);
                // Add it before init, so that it is closed even if init or its settings throw.
                board.modules.add(module);
                module.init();
            }
            board.modules.forEach(module -> check(module, board));
            new Roles(board).join();
            guardTuning(board.modules);
            Scheduler built = scheduler
                    .controllers(1 + buses.size())
                    .tasksPerController(tasksPerBus)
                    .overrunPolicy(OverrunPolicy.KEEP_PHASE)
                    .build();
            return new ModuleHost(board, built, stallTimeout, readingTime, slotBuses);
        } catch (Throwable e) {
            board.closeModules();
            throw e;
        }
    }

    /** Torque depends on the critical modules, on all that they read, and so on. */
    private static void guardTuning(List<HostedModule> modules) {
        List<HostedModule> guarded = new ArrayList<>(
                modules.stream().filter(HostedModule::isCritical).toList());
        for (int i = 0; i < guarded.size(); i++) {
            HostedModule reader = guarded.get(i);
            reader.tunables.forEach(Tunable::onlyWhileOff);
            guarded.addAll(modules.stream()
                    .filter(other -> !guarded.contains(other) && reader.readsFrom(other))
                    .toList());
        }
    }

    private static void check(HostedModule module, HostParts board) {
        List<String> published = board.values.values().stream()
                .filter(ValueCell::isPublished)
                .map(value -> value.name)
                .toList();
        for (HostedModule.ValueRead reading : module.valuesRead) {
            String name = reading.names().getFirst();
            if (reading.names().stream().noneMatch(one -> board.value(one).isPublished())) {
                throw reading.error()
                        .apply("no module publishes the value " + Text.quote(name) + Text.didYouMean(name, published));
            }
            reading.check().run();
        }
        for (HostedModule earlier : board.modules.subList(0, board.modules.indexOf(module))) {
            int end = earlier.instructionOffset + earlier.instructionCount;
            if (Math.max(module.instructionOffset, earlier.instructionOffset)
                    < Math.min(module.instructionOffset + module.instructionCount, end)) {
                throw module.settings.error(
                        "instruction_offset",
                        "its instruction codes overlap those of " + earlier.name + ", " + earlier.instructionOffset
                                + " to " + (end - 1) + "; give it an instruction_offset of " + end + " or more");
            }
        }
    }
}
