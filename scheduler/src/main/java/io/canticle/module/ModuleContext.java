package io.canticle.module;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A module's access to the board. {@link #nowNs()}, {@link #isTripped()} and {@link #isBlocked()} are for the loop's
 * thread. The other methods are for {@code init}; an IllegalArgumentException from them stops start-up, with an error
 * that gives the module's place in the configuration.
 */
public final class ModuleContext {

    private static final int MAX_LINE = 1023;

    private final HostedModule module;
    private final HostParts board;
    private final Duration tick;

    ModuleContext(HostedModule module, HostParts board) {
        this.module = module;
        this.board = board;
        tick = Duration.ofNanos(board.time.periodNs);
    }

    /** The module's name in the configuration. */
    public String name() {
        return module.name;
    }

    public Settings settings() {
        return module.settings;
    }

    /** The board's {@code rule_book}. */
    public RuleBook ruleBook() {
        return board.ruleBook;
    }

    /** The tick period. */
    public Duration tick() {
        return tick;
    }

    /** The bus that the setting {@code bus} names, which may be left out on a board that has only one. */
    public ModuleBus bus() {
        return bus("bus");
    }

    /** The bus that another setting names. */
    public ModuleBus bus(String key) {
        List<String> names = board.buses.stream().map(bus -> bus.name).toList();
        String name = settings().choice(key, names.size() == 1 ? names.getFirst() : null, names);
        module.busName = module.busName == null ? name : module.busName;
        return new ModuleBus(module, board.buses.get(names.indexOf(name)));
    }

    /** The converter's channel that the setting names. It is read once, at the start of each tick. */
    public AnalogInput analog(String key) {
        return analog(settings(), key);
    }

    /** As {@link #analog(String)}, for a key of one of the settings' tables. */
    public AnalogInput analog(Settings table, String key) {
        int channel = table.integer(key, null, 0, AnalogInput.CHANNELS - 1);
        module.hasAnalogInput = true;
        return open(
                table.pathIn(settings(), key), LineUse.Kind.ANALOG_INPUT, channel, () -> board.lines.analog(channel));
    }

    /**
     * For a simulated device: sets what the board reads on the converter's channel that the setting names, in counts.
     */
    public IntConsumer analogOutput(String key) {
        int channel = settings().integer(key, null, 0, AnalogInput.CHANNELS - 1);
        return open(key, LineUse.Kind.ANALOG_OUTPUT, channel, () -> board.lines.analogOutput(channel));
    }

    /** The GPIO line that the setting names, pulled up or down. It is read once, at the start of each tick. */
    public GpioInput input(String key, boolean pullUp) {
        return input(settings(), key, pullUp);
    }

    /** As {@link #input(String, boolean)}, for a key of one of the settings' tables. */
    public GpioInput input(Settings table, String key, boolean pullUp) {
        int line = table.integer(key, null, 0, MAX_LINE);
        return open(
                new LineUse(name(), table.pathIn(settings(), key), LineUse.Kind.INPUT, line, pullUp, false),
                () -> board.lines.input(line, pullUp, name()));
    }

    /** The GPIO line that the setting names. It starts low. */
    public GpioOutput output(String key) {
        int line = settings().integer(key, null, 0, MAX_LINE);
        return open(key, LineUse.Kind.OUTPUT, line, () -> board.lines.output(line, false, name()));
    }

    /** The GPIO lines that the setting lists. */
    public List<GpioOutput> outputs(String key) {
        return Arrays.stream(settings().integers(key, 0, MAX_LINE))
                .mapToObj(line -> open(key, LineUse.Kind.OUTPUT, line, () -> board.lines.output(line, false, name())))
                .toList();
    }

    /**
     * An output that goes low for good when the board trips or this module is stopped. If the loop stalls, the
     * watchdog's thread drives it low.
     */
    public GpioOutput guardedOutput(String key) {
        int line = settings().integer(key, null, 0, MAX_LINE);
        return open(
                new LineUse(name(), key, LineUse.Kind.OUTPUT, line, false, true),
                () -> board.lines.output(line, true, name()));
    }

    private <T> T open(String key, LineUse.Kind kind, int number, Supplier<T> opening) {
        return open(new LineUse(name(), key, kind, number, false, false), opening);
    }

    private <T> T open(LineUse use, Supplier<T> opening) {
        module.requireSetUp();
        board.lineUses.add(use);
        try {
            return opening.get();
        } catch (IllegalArgumentException e) {
            throw settings().error(use.key(), String.valueOf(e.getMessage()));
        }
    }

    /**
     * Publishes a value under this module's name, a dot, and {@code name}. It reads as NaN once it is older than
     * {@code maxAge}.
     */
    public Value publish(String name, String unit, Duration maxAge) {
        ValueCell value = board.value(name() + "." + name);
        if (value.isPublished()) {
            throw new IllegalArgumentException("the value " + value.name + " is published twice");
        }
        value.name = name() + "." + name;
        value.unit = unit;
        value.maxAgeNs = maxAge.toNanos();
        value.publisher = name();
        return new Value(value, null);
    }

    /**
     * Another module's value, such as {@code pedals.brake} or {@code pedals_brake}. If none publishes it, start-up
     * stops. It cannot be set.
     */
    public Value read(String name) {
        module.valuesRead.add(new HostedModule.ValueRead(List.of(name), settings()::error, () -> {}));
        return new Value(board.value(name), name());
    }

    /**
     * As {@link #read(String)}, for a name that this key gives, so that an error has the key's line. The check runs
     * once every module is set up, when the value's unit and labels are known.
     */
    @CanIgnoreReturnValue
    public Value read(String name, Settings table, String key, Consumer<Value> check) {
        Value value = new Value(board.value(name), name());
        module.valuesRead.add(
                new HostedModule.ValueRead(List.of(name), cause -> table.error(key, cause), () -> check.accept(value)));
        return value;
    }

    /**
     * Reads a setting as {@link Settings#quantity} does, and declares that {@code vcu set} may change it within the
     * same range. Do not declare one that a safety rule rests on.
     */
    public Tunable tunable(String key, @Nullable String standard, String unit, double min, double max) {
        return tunable(
                key, new Tunable.Range(unit, min, max, false), settings().quantity(key, standard, unit, min, max));
    }

    /** Declares a setting that the module has read itself. */
    public Tunable tunable(String key, Tunable.Range range, double... configured) {
        module.requireSetUp();
        String name = name() + "." + key;
        if (module.tunables.stream().anyMatch(earlier -> earlier.name().equals(name))) {
            throw new IllegalArgumentException("the setting " + key + " is declared tunable twice");
        }
        Tunable tunable = new Tunable(name, range, configured, event(key + " was changed"));
        module.tunables.add(tunable);
        board.tunables.add(tunable);
        return tunable;
    }

    /** As {@link #read(String)}, for a value that may be published under either name. */
    public DoubleSupplier readEither(String name, String other) {
        module.valuesRead.add(new HostedModule.ValueRead(List.of(name, other), settings()::error, () -> {}));
        ValueCell first = board.value(name);
        ValueCell second = board.value(other);
        return () -> first.isPublished() ? first.get() : second.get();
    }

    /** Defines an event that is reported but is not a fault. */
    public Event event(String text) {
        return board.events.define(name() + ": " + text, false);
    }

    /** Defines a fault that is only reported: it neither blocks driving nor trips the board. */
    public Event fault(String text) {
        return board.events.define(name() + ": " + text, true);
    }

    /** A fault that keeps the whole board from driving while it lasts. */
    public Interlock interlock(String text) {
        return module.health.add(board.interlocks.add(fault(text)));
    }

    /** An interlock that the host raises when a device has not been heard for the timeout. */
    public Silence silence(String text, Duration timeout) {
        Silence silence = new Silence(interlock(text), board.time, timeout.toNanos());
        module.silences.add(silence);
        board.interlocks.watch(silence);
        return silence;
    }

    /**
     * Declares that torque depends on this module: if any of its code throws, or keeps making the board miss ticks,
     * the board trips. A critical module cannot take instructions.
     */
    public void critical() {
        module.critical = true;
    }

    /** Says what this module is in the car. Any role but {@link Role#REMOTE} also makes it {@link #critical()}. */
    public void role(Role role) {
        module.requireSetUp();
        if (module.role != Role.OTHER || role == Role.INVERTER) {
            throw new IllegalArgumentException("a module has one role, and an inverter takes its own from inverter()");
        }
        module.role = role;
        module.critical |= role != Role.OTHER && role != Role.REMOTE;
    }

    /**
     * Says that this module commands an inverter, which makes it {@link #critical()}, and returns the gate from which
     * it takes its torque. That reads the settings {@code drive} and {@code torques}.
     */
    public TorqueGate inverter() {
        role(Role.OTHER);
        module.role = Role.INVERTER;
        module.critical = true;
        module.gate = new TorqueGate(
                board, new GateWiring(this, board), fault("gives no torque until the drive has been switched off"));
        return module.gate;
    }

    /**
     * Has the action run once every module is set up, with all of them in their order. It may throw a settings' error,
     * or warn.
     */
    public void onceSetUp(Consumer<List<Peer>> action) {
        module.requireSetUp();
        module.onceSetUp.add(action);
    }

    /** Claims this many instruction codes, from the setting {@code instruction_offset} on. */
    public void instructions(int count) {
        module.instructionOffset = settings().integer("instruction_offset", 0, 0, HostedModule.CODES - count);
        module.instructionCount = count;
    }

    /** Sets what roll calls report for this module: its family (profile) and its kind (type), each from 0 to 254. */
    public void describe(int profile, int type) {
        module.profile = Objects.checkIndex(profile, 255);
        module.type = Objects.checkIndex(type, 255);
    }

    /**
     * The ideal time of the present tick: its number times the period. If a time master restarts, this goes on counting
     * while the scheduler takes the master's new numbers.
     */
    public long nowNs() {
        return board.time.nowNs;
    }

    /** How long ago the modules started. */
    public long sinceStartNs() {
        return board.time.nowNs - board.time.startNs;
    }

    /** Whether the board has tripped, which lasts until the program is started again. */
    public boolean isTripped() {
        return board.tripped;
    }

    /** Whether the board has tripped or any interlock blocks. While it does, command no torque. */
    public boolean isBlocked() {
        return board.isBlocked();
    }

    /**
     * What tripped the board, or else the interlock that has blocked the longest. Null if there is neither. On the
     * loop's thread.
     */
    public @Nullable Event blocker() {
        return board.tripped ? board.trippedBy : board.interlocks.longestBlocking();
    }

    /**
     * For a drive that powers the inverters: says whether they are off or still starting, so that their interlocks are
     * not reported. They still count in {@link #isBlocked()}. On the loop's thread.
     *
     * @return whether anything else blocks
     */
    public boolean excuseInverters(boolean excused) {
        return board.interlocks.excuse(excused) || board.tripped;
    }
}
