package io.canticle.car.search;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.car.config.FaultConfig;
import io.canticle.car.config.Kind;
import io.canticle.car.config.ModuleConfig;
import io.canticle.car.devices.InverterFrames;
import io.canticle.car.safety.DriverInputs;
import io.canticle.car.safety.SafetyMonitor;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.Simulation;
import io.canticle.car.sim.WireNames;
import io.canticle.car.sim.WiredSwitch;
import io.canticle.car.support.UsageException;
import io.canticle.module.Settings;
import io.canticle.text.InputException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the search must know of a car: how to start it, and which faults it can have. */
public final class SearchedCar {
    /**
     * Wire faults stand for a sensor that fails, and the self-test finds the last two. Settings do not go back to the
     * factory's in a drive.
     */
    private static final Set<FaultConfig.Type> LEFT_OUT = EnumSet.of(
            FaultConfig.Type.SENSOR,
            FaultConfig.Type.FACTORY_SETTINGS,
            FaultConfig.Type.WRONG_CRYSTAL,
            FaultConfig.Type.INT_MISWIRED);

    private static final int USUAL_GAP_MS = 1300;

    public final List<BoardConfig> boards;
    public final DriverInputs inputs;

    /** Whether it gives torque after a start with no fault. */
    public final boolean drives;

    public final SwitchColumns columns;
    final boolean secondPress;
    final int buzzerMs;

    /** From the first press to the second. */
    final int gapMs;

    /** For each kind, a fault on each of its possible targets. */
    final Map<FaultConfig.Type, List<Injected>> faults = new EnumMap<>(FaultConfig.Type.class);

    /** Throws {@link UsageException} if the simulated driver cannot drive it. */
    public SearchedCar(List<BoardConfig> boards) {
        this.boards = boards;
        try (Simulation simulation = new Simulation(boards, DriverScript.AT_REST)) {
            inputs = new SafetyMonitor(simulation, List.of())
                    .inputs()
                    .filter(DriverInputs::isDriven)
                    .orElseThrow(() -> new UsageException(
                            "--search: the simulated driver works only a car with one module of the kind"
                                    + " pedals and one of the kind drive"));
            List<WiredSwitch> all = IntStream.range(0, boards.size())
                    .mapToObj(i -> WiredSwitch.allOf(simulation.board(i)))
                    .flatMap(List::stream)
                    .toList();
            List<String> starts = all.stream()
                    .filter(each -> each.job() == WiredSwitch.Job.BUTTON)
                    .map(WiredSwitch::column)
                    .toList();
            List<WiredSwitch> others =
                    all.stream().filter(each -> !starts.contains(each.column())).toList();
            columns =
                    new SwitchColumns(others, others.isEmpty() ? WireNames.NONE : new WireNames(BoardCheck.of(boards)));
            for (BoardConfig board : boards) {
                EnumSet.complementOf(EnumSet.copyOf(LEFT_OUT))
                        .forEach(type -> targets(board, type)
                                .forEach(target ->
                                        addIfPossible(new Injected(board.name, type, target, 1, 1), simulation)));
            }
        }
        Settings drive = boards.stream()
                .flatMap(board -> board.modules.stream())
                .filter(module -> module.kind() == Kind.DRIVE)
                .findFirst()
                .orElseThrow()
                .settings();
        secondPress = columns.switches().stream().anyMatch(each -> each.job() == WiredSwitch.Job.HIGH_VOLTAGE_BUTTON)
                || drive.flag("second_press", !drive.isVersion1());
        buzzerMs = InverterFrames.millis(drive, "buzzer", "2 s");
        OptionalInt gap = IntStream.of(USUAL_GAP_MS, 2500, 5000, 10_000)
                .filter(this::startsWith)
                .findFirst();
        drives = gap.isPresent();
        gapMs = gap.orElse(USUAL_GAP_MS);
    }

    private boolean startsWith(int triedGapMs) {
        Episode episode = new Episode(secondPress, triedGapMs, 3000 + triedGapMs + buzzerMs);
        episode.start(2000);
        episode.feet(2500 + triedGapMs + buzzerMs, 50, 0);
        return episode.toTrial(inputs, columns).run(boards).torqueMs > 0;
    }

    private static Stream<String> targets(BoardConfig board, FaultConfig.Type type) {
        return switch (type.target()) {
            case NOTHING -> Stream.of("");
            case BUS -> board.buses.stream().map(BusConfig::name);
            case MODULE ->
                Stream.concat(
                                board.modules.stream(),
                                type == FaultConfig.Type.SILENT ? board.devices.stream() : Stream.empty())
                        .map(ModuleConfig::name)
                        .distinct();
        };
    }

    private void addIfPossible(Injected fault, Simulation simulation) {
        try {
            fault.into(simulation);
            faults.computeIfAbsent(fault.type(), _ -> new ArrayList<>()).add(fault);
        } catch (InputException impossible) {
            // The car has no part that can have this fault.
        }
    }
}
