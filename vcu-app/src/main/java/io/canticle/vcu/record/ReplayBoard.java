package io.canticle.vcu.record;

import io.canticle.can.CanFrame;
import io.canticle.car.board.Board;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.support.Units;
import io.canticle.module.ModuleHost;
import io.canticle.module.Tap;
import io.canticle.module.Tunable;
import io.canticle.sim.VirtualClock;
import io.canticle.text.Text;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A board's modules with nothing around them but a recording. It notes what they send and set. */
final class ReplayBoard implements Tap, AutoCloseable {
    /** A frame that was sent, or a level that was set. Two outputs are the same if their texts are equal. */
    record Output(String text, String bus, @Nullable CanFrame frame) {}

    private final BoardConfig recorded;
    private final BoardConfig config;
    private final VirtualClock clock = new VirtualClock();
    private final ReplayHardware hardware;
    final Board board;
    private final List<Output> outputs = new ArrayList<>();
    private final ModuleHost host;
    private final List<String> tunables;
    private final Set<String> tuned = new HashSet<>();
    private final Consumer<String> warnings;
    private final double[] numbers = new double[Tunable.Range.MAX_NUMBERS];

    /** Buses, modules and settings are matched by name, and inputs by channel and line. */
    ReplayBoard(BoardConfig recorded, BoardConfig config, List<String> tunables, Consumer<String> warnings) {
        this.tunables = tunables;
        this.warnings = warnings;
        this.recorded = recorded;
        this.config = config;
        if (!config.tick.equals(recorded.tick)) {
            throw config.board.error("tick", "the recording has a tick of " + Units.time(recorded.tick.toNanos()));
        }
        hardware = new ReplayHardware(config, clock);
        board = new Board(config, hardware, this);
        try {
            board.switchOn();
        } catch (RuntimeException e) {
            board.close();
            throw e;
        }
        host = board.boot().host();
    }

    void feed(Format.Entry input) {
        int index = input.index();
        switch (input.kind()) {
            case Tap.ANALOG -> hardware.readings.put(index, (int) input.value());
            case Tap.INPUT -> hardware.levels.put(index, input.value() != 0);
            case Tap.BUS -> port(index).ifPresent(port -> port.setOut(input.value() != 0));
            case Tap.TORQUE_HELD -> host.supervisor().injectTorqueHeld(busName(recorded, index), input.value() != 0);
            case Tap.RECEIVED -> port(index).ifPresent(port -> port.arrive(input.frame()));
            case Tap.NUMBER -> numbers[index] = Double.longBitsToDouble(input.value());
            case Tap.TOO_SLOW ->
                module(index).ifPresent(module -> host.supervisor().injectTooSlow(module, (int) input.value()));
            default -> host.supervisor().injectStall();
        }
    }

    /** Returns what the modules did in answer. */
    List<Output> act(Format.Entry step) {
        outputs.clear();
        switch (step.kind()) {
            case Tap.START -> {
                clock.sleepUntil(step.value() * config.tick.toNanos());
                host.start(0);
            }
            case Tap.TICK -> {
                clock.sleepUntil(step.value() * config.tick.toNanos());
                host.scheduler().update();
            }
            case Tap.RENUMBER -> {
                clock.advance(step.index() * config.tick.toNanos());
                host.renumber(step.value() * config.tick.toNanos());
            }
            case Tap.INSTRUCTION -> host.instruct(step.index(), (int) step.value() & 0xFF);
            case Tap.TUNE -> tune(tunables.get(step.index()), (int) step.value());
            case Tap.FAILURE -> module(step.index()).ifPresent(host::injectFailure);
            case Tap.STATUS_THREW ->
                module(step.index())
                        .ifPresent(module -> host.modules().get(module).status());
            case Tap.STALL_IN_TICK -> {
                host.supervisor().injectStall();
                host.supervisor().afterTick();
            }
            default -> host.shutDown();
        }
        hardware.ports.values().forEach(ReplayPort::poll);
        return List.copyOf(outputs);
    }

    boolean isPossibleChange(Format.Entry entry) {
        return entry.kind() == Tap.NUMBER
                ? entry.index() < numbers.length
                : entry.index() < tunables.size() && entry.value() >= 1 && entry.value() <= numbers.length;
    }

    private void tune(String name, int count) {
        if (!config.source.text().equals(recorded.source.text()) && tuned.add(name)) {
            warnings.accept("the recording changes " + Text.quote(name)
                    + " as it runs, which from then on takes the place of this configuration's value");
        }
        int index = host.tunables().stream().map(Tunable::name).toList().indexOf(name);
        if (!host.tune(index, numbers, count)) {
            warnings.accept("the recording changes " + Text.quote(name) + " in a way that this configuration refuses");
        }
    }

    Output expected(Format.Entry output) {
        return describe(recorded, output.kind(), output.index(), output.frame());
    }

    private static Output describe(BoardConfig owner, int kind, int index, CanFrame frame) {
        if (kind == Tap.OUTPUT) {
            return new Output("GPIO " + index + (frame.data() != 0 ? " high" : " low"), "", null);
        }
        String bus = busName(owner, index);
        return new Output(bus + " " + frame, bus, new CanFrame().copyFrom(frame));
    }

    private static String busName(BoardConfig owner, int index) {
        return index < owner.buses.size() ? owner.buses.get(index).name() : "?";
    }

    private OptionalInt module(int index) {
        return IntStream.range(0, config.modules.size())
                .filter(i -> index < recorded.modules.size()
                        && config.modules
                                .get(i)
                                .name()
                                .equals(recorded.modules.get(index).name()))
                .findFirst();
    }

    private Optional<ReplayPort> port(int index) {
        return index < recorded.buses.size()
                ? Optional.ofNullable(
                        hardware.ports.get(recorded.buses.get(index).name()))
                : Optional.empty();
    }

    /** Whether the time of this tick fits in a long of nanoseconds. */
    boolean isWithinTime(long tick) {
        long last = Long.MAX_VALUE / config.tick.toNanos() - 1;
        return tick >= -1 && tick <= last;
    }

    long nowNs() {
        return clock.nanoTime();
    }

    ModuleHost host() {
        return host;
    }

    @Override
    public void onValue(int kind, int index, long value) {
        if (kind == Tap.OUTPUT) {
            outputs.add(describe(config, kind, index, new CanFrame().data(8, value)));
        }
    }

    @Override
    public void onFrame(int kind, int bus, CanFrame frame) {
        if (kind == Tap.SENT) {
            outputs.add(describe(config, kind, bus, frame));
        }
    }

    @Override
    public void close() {
        board.close();
    }
}
