package io.canticle.module;

import io.canticle.Internal;
import io.canticle.can.CanFrame;
import io.canticle.can.FrameListener;
import io.canticle.can.PortException;
import io.canticle.text.InputException;
import io.canticle.text.Quantities;
import io.canticle.text.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One module in its host. Every call of the module passes here, and whatever it throws stops here. */
public final class HostedModule {
    static final int CODES = 256;

    /**
     * A value that it reads by one of these names, the error if that cannot be, and a check for when all values are
     * published.
     */
    record ValueRead(List<String> names, Function<String, InputException> error, Runnable check) {}

    final String name;
    final Settings settings;
    final List<ValueRead> valuesRead = new ArrayList<>();
    final List<Outbox> outboxes = new ArrayList<>();
    final List<Tunable> tunables = new ArrayList<>();
    final List<Consumer<List<Peer>>> onceSetUp = new ArrayList<>();
    final List<Silence> silences = new ArrayList<>();
    final ModuleHealth health;
    final TimeBudget.Account account = new TimeBudget.Account();
    boolean critical;
    int instructionOffset;
    int instructionCount;
    int profile;
    int type;
    boolean failNext;

    boolean hasHandler;
    boolean hasAnalogInput;
    Role role = Role.OTHER;

    @Nullable
    TorqueGate gate;

    /** Whether the time from the pedals to the torque frame counts from its tasks' inputs. */
    boolean readsPedals;

    boolean silent;

    @Nullable
    String busName;

    private final VehicleModule module;
    private final HostParts board;
    private final Callback safeStateCall;
    private final Callback statusCall;
    private final Callback instructionCall;
    private final Callback waitingTickCall;
    private final Callback waitingFrameCall;
    private boolean settingUp;
    private int tasks;

    /** The kinds of its callbacks that are no longer called. */
    private int stoppedKinds;

    private long slowNs;
    private long slowedAtNs = Long.MIN_VALUE;

    HostedModule(String name, VehicleModule module, Settings settings, HostParts board) {
        this.name = name;
        this.module = module;
        this.settings = settings;
        this.board = board;
        health = new ModuleHealth(name, board);
        safeStateCall = board.calls.define(this, Callback.SAFE_STATE, name + ".safeState()");
        statusCall = board.calls.define(this, Callback.OTHER, name + ".status()");
        instructionCall = board.calls.define(this, Callback.OTHER, name + ".instruction()");
        waitingTickCall = board.calls.define(this, Callback.OTHER, name + ".onWaitingTick()");
        waitingFrameCall = board.calls.define(this, Callback.OTHER, name + ".onWaitingFrame()");
    }

    void init() {
        settingUp = true;
        try {
            module.init(new ModuleContext(this, board));
        } catch (InputException | PortException e) {
            throw e;
        } catch (Throwable e) {
            InputException error = settings.error(
                    e instanceof IllegalArgumentException
                            ? String.valueOf(e.getMessage())
                            : "init threw " + Text.thrown(e));
            error.initCause(e);
            throw error;
        } finally {
            settingUp = false;
        }
        if (gate != null) {
            gate.wiring.requireEachMotor();
        }
        settings.rejectUnknown();
        health.finishSetUp(tasks, hasHandler, critical);
        if (critical && instructionCount > 0) {
            throw settings.error("a critical module cannot take instructions, since they must never command torque");
        }
    }

    void requireSetUp() {
        if (!settingUp) {
            throw new IllegalStateException("a module registers everything in init");
        }
    }

    ModuleTask addTask(HostBus bus, Duration period, String taskName, Runnable body) {
        requireSetUp();
        long periodNs = board.time.periodNs;
        if (period.toNanos() < periodNs || period.toNanos() % periodNs != 0) {
            throw new IllegalArgumentException("the period of " + taskName + ", " + Quantities.format(period.toNanos())
                    + ", is not a whole number of ticks of " + Quantities.format(periodNs));
        }
        Callback callback = board.calls.define(this, Callback.TASK, name + "." + taskName);
        board.tasks.add(new ModuleTask(this, bus, callback, period.toNanos() / periodNs, body));
        tasks++;
        return board.tasks.getLast();
    }

    /** Runs a task. An exception is rethrown, so that the scheduler counts it in the task's statistics. */
    void run(ModuleTask task) {
        if (!board.started || !begin(task.callback)) {
            return;
        }
        board.running = task;
        board.time.torqueReadNs = readsPedals ? board.time.inputsReadNs : TickTime.NO_READING;
        task.runs++;
        try {
            misbehaveIfAsked();
            task.body.run();
        } catch (Throwable e) {
            failed(task.callback, e);
            throw e;
        }
        end(task.callback, false);
        if (task.runs == 1) {
            health.afterFirstRunOfATask();
        }
    }

    void deliver(Callback callback, FrameListener handler, CanFrame frame) {
        if (begin(callback)) {
            try {
                if (tasks == 0) {
                    misbehaveIfAsked();
                }
                handler.onFrame(frame);
                end(callback, false);
            } catch (Throwable e) {
                failed(callback, e);
            }
        }
    }

    private void misbehaveIfAsked() {
        if (slowNs > 0 && slowedAtNs != board.time.nowNs) {
            slowedAtNs = board.time.nowNs;
            board.spinUntil(board.clock.nanoTime() + slowNs);
        }
        if (failNext) {
            failNext = false;
            throw health.injected;
        }
    }

    boolean instruct(int code, int argument) {
        if (begin(instructionCall)) {
            try {
                boolean accepted = module.instruction(code - instructionOffset, argument);
                end(instructionCall, false);
                return accepted;
            } catch (Throwable e) {
                failed(instructionCall, e);
            }
        }
        return false;
    }

    void safeState() {
        if (begin(safeStateCall)) {
            try {
                try {
                    module.safeState();
                } finally {
                    sendSafeForms();
                }
                end(safeStateCall, false);
            } catch (Throwable e) {
                failed(safeStateCall, e);
            }
        }
    }

    void onWaitingTick() {
        if (begin(waitingTickCall)) {
            try {
                try {
                    module.onWaitingTick();
                } finally {
                    sendSafeForms();
                }
                end(waitingTickCall, false);
            } catch (Throwable e) {
                failed(waitingTickCall, e);
            }
        }
    }

    private void sendSafeForms() {
        for (int i = 0; i < outboxes.size(); i++) {
            outboxes.get(i).sendSafeFormIfDue();
        }
    }

    void onWaitingFrame(CanFrame frame) {
        if (begin(waitingFrameCall)) {
            try {
                module.onWaitingFrame(frame);
                end(waitingFrameCall, false);
            } catch (Throwable e) {
                failed(waitingFrameCall, e);
            }
        }
    }

    /** A failure here does not trip the board, since a trip would call modules that are already closed. */
    void close() {
        try {
            if (!board.calls.hasAbandoned()) {
                module.close();
            }
        } catch (Throwable e) {
            health.threw(e, false);
        }
    }

    /** Returns false if the callback has been stopped. */
    private boolean begin(Callback callback) {
        if ((stoppedKinds & callback.kind) != 0) {
            return false;
        }
        if (board.safeFramesWait && callback.kind <= Callback.SAFE_STATE) {
            board.sendSafeFrames();
        }
        board.calls.begin(callback);
        return true;
    }

    private void end(Callback callback, boolean threw) {
        board.calls.end(callback, threw);
        board.running = null;
        board.time.torqueReadNs = TickTime.NO_READING;
    }

    private void failed(Callback callback, Throwable failure) {
        end(callback, true);
        health.threw(failure, critical);
    }

    /**
     * Stops a module that keeps making the board miss ticks. Its safe state is still called, and a critical one still
     * hears its device, unless that is what takes the time. A module that is alone takes nobody's time but its own, so
     * it is only named, unless torque depends on it.
     */
    void tookTooLong(int slowestKind) {
        if (!critical && board.modules.size() == 1) {
            health.takesTooLong();
            return;
        }
        stoppedKinds |= slowestKind | Callback.TASK | (critical ? 0 : Callback.HANDLER | Callback.OTHER);
        board.lines.forceLow(name);
        health.tookTooLong(critical);
    }

    void neverReturned() {
        stoppedKinds = Callback.TASK | Callback.HANDLER | Callback.SAFE_STATE | Callback.OTHER;
        board.running = null;
        board.makingSafe = false;
        board.stuck.add(health);
    }

    /** Whether its tasks are no longer run, because they took too long. */
    @Internal
    public boolean isStopped() {
        return stoppedKinds != 0;
    }

    /** Whether it was found to keep making the board miss ticks. */
    @Internal
    public boolean wasTooSlow() {
        return health.wasTooSlow();
    }

    /** Simulates slow code: each tick in which a task runs, or a handler if it has none, takes this much longer. */
    @Internal
    public void setSlow(long nanos) {
        slowNs = nanos;
    }

    /** The report that it made garbage, for whoever measures that. */
    @Internal
    public Event garbageEvent() {
        return health.allocated;
    }

    public String name() {
        return name;
    }

    public Role role() {
        return role;
    }

    public VehicleModule module() {
        return module;
    }

    /** The module's family in roll calls, as given to {@link ModuleContext#describe}. Default: 0. */
    public int profile() {
        return profile;
    }

    /** The module's kind within its profile, as given to {@link ModuleContext#describe}. Default: 0. */
    public int type() {
        return type;
    }

    /**
     * The module's {@link VehicleModule#status()}, or 255 if that threw or the module was stopped. Call it on the
     * loop's thread, between ticks.
     */
    public int status() {
        if (begin(statusCall)) {
            try {
                int status = module.status();
                end(statusCall, false);
                return status & 0xFF;
            } catch (Throwable e) {
                if (board.started) {
                    board.tap.onValue(Tap.STATUS_THREW, board.modules.indexOf(this), 0);
                }
                failed(statusCall, e);
            }
        }
        return 0xFF;
    }

    /** Whether this board-wide instruction code is one of this module's. */
    @Internal
    public boolean takes(int code) {
        return code >= instructionOffset && code < instructionOffset + instructionCount;
    }

    /** Sets the profile and type for roll calls, for a module that does not set them itself. Call it at set-up. */
    @Internal
    public void describe(int newProfile, int newType) {
        profile = newProfile;
        type = newType;
    }

    /** Simulates a silent device: the module goes on running, but its frames are not sent. */
    @Internal
    public void setSilent(boolean quiet) {
        silent = quiet;
    }

    /** The first bus that it asked for. */
    @Internal
    public Optional<String> busName() {
        return Optional.ofNullable(busName);
    }

    @Internal
    public boolean isCritical() {
        return critical;
    }

    /** Whether this module reads a value that the other publishes. */
    @Internal
    public boolean readsFrom(HostedModule other) {
        return valuesRead.stream()
                .flatMap(read -> read.names.stream())
                .anyMatch(read -> other.name.equals(board.value(read).publisher));
    }

    /** Whether it has thrown only injected failures. */
    @Internal
    public boolean failedByInjection() {
        return health.injected.equals(health.failure());
    }

    /** Empty unless it is an inverter. */
    @Internal
    public List<GatedMotor> motors() {
        return gate == null
                ? List.of()
                : Stream.of(gate.motors).map(TorqueGate.Motor::describe).toList();
    }

    /** A frame of each of its outboxes. */
    @Internal
    public List<CanFrame> sentFrames() {
        return outboxes.stream().map(Outbox::frame).toList();
    }

    /** The first thing that it threw. An injected failure is returned only if there was no other. */
    public Optional<Throwable> failure() {
        return Optional.ofNullable(health.failure());
    }
}
