package io.canticle.vcu.feed;

import io.canticle.analysis.Slot;
import io.canticle.analysis.Workload;
import io.canticle.car.board.Board;
import io.canticle.car.board.OpenBus;
import io.canticle.car.board.PublishedValues;
import io.canticle.car.config.ModuleConfig;
import io.canticle.car.sim.HandControls;
import io.canticle.module.GatedMotor;
import io.canticle.module.HostedModule;
import io.canticle.module.ModuleHost;
import io.canticle.module.Role;
import io.canticle.module.Tunable;
import io.canticle.module.Value;
import io.canticle.text.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes the {@link Catalog} of some boards. Its lists follow the boards' order, as {@link Feed} expects. */
final class Catalogs {
    /** Larger DBCs are left out, so that a watcher stays small. */
    private static final int MAX_DBC_CHARACTERS = 2_000_000;

    private final List<Board> boards;
    private final List<String> busNames;
    private int dbcCharacters;

    Catalogs(List<Board> boards) {
        this.boards = boards;
        busNames = buses(boards).stream().map(OpenBus::name).toList();
    }

    /** Each bus once, though boards share it. */
    static List<OpenBus> buses(List<Board> boards) {
        Map<String, OpenBus> byName = new LinkedHashMap<>();
        boards.forEach(board -> board.boot().buses().forEach(bus -> byName.putIfAbsent(bus.name(), bus)));
        return List.copyOf(byName.values());
    }

    Catalog make(List<PublishedValues.Named> values, List<Catalog.Counter> counters, HandControls controls) {
        List<String> names = values.stream().map(PublishedValues.Named::name).toList();
        return new Catalog(
                boards.stream().map(board -> board.config.source.file()).collect(Collectors.joining(", ")),
                boards.stream()
                        .map(board -> Path.of(board.config.source.file())
                                .toAbsolutePath()
                                .normalize()
                                .toString())
                        .collect(Collectors.joining("\n")),
                boards.stream().noneMatch(board -> board.hardware().hasRealParts()),
                boards.stream()
                        .map(board ->
                                new Catalog.Board(board.config.name, board.config.tick.toNanos(), board.config.tuning))
                        .toList(),
                values.stream()
                        .map(value -> new Catalog.Value(value.name(), value.unit(), value.labels()))
                        .toList(),
                boards.stream()
                        .flatMap(board -> board.shownValues().stream())
                        .map(Value::name)
                        .filter(names::contains)
                        .distinct()
                        .toList(),
                Stream.concat(boards.stream().flatMap(Catalogs::states), Stream.of("drive.state"))
                        .filter(names::contains)
                        .distinct()
                        .toList(),
                boards.stream().flatMap(this::events).toList(),
                Stream.of(false, true)
                        .flatMap(device -> boards.stream().flatMap(board -> reports(board, device)))
                        .toList(),
                counters,
                buses(boards).stream()
                        .map(bus -> new Catalog.Bus(bus.name(), bus.rate(), bus.wire() == null, dbcs(bus.name())))
                        .toList(),
                boards.stream().flatMap(board -> frames(board.boot().host())).toList(),
                boards.stream().flatMap(this::settings).toList(),
                controls.faults(),
                controls.panel(),
                boards.stream().flatMap(board -> motors(board, names)).toList());
    }

    private Stream<Catalog.Motor> motors(Board board, List<String> names) {
        ToIntFunction<String> place = name ->
                names.indexOf(names.contains(board.config.name + "." + name) ? board.config.name + "." + name : name);
        return board.boot().host().modules().stream()
                .flatMap(module -> {
                    List<GatedMotor> motors = module.motors();
                    return IntStream.range(0, motors.size())
                            .mapToObj(i -> new Catalog.Motor(
                                    prefix(board) + module.name() + (motors.size() > 1 ? " " + (i + 1) : ""),
                                    place.applyAsInt(motors.get(i).asked()),
                                    place.applyAsInt(motors.get(i).given()),
                                    place.applyAsInt(motors.get(i).allowed()),
                                    motors.get(i).fullTorqueNm()));
                })
                .filter(motor -> motor.asked() >= 0 && motor.given() >= 0 && motor.allowed() >= 0);
    }

    private static Stream<String> states(Board board) {
        return Stream.concat(
                Stream.of(board.config.board.text("drive_state", "")),
                board.boot().host().modules().stream()
                        .filter(module -> module.role() == Role.DRIVE)
                        .map(module -> module.name() + ".state"));
    }

    private String prefix(Board board) {
        return boards.size() > 1 ? board.config.name + ": " : "";
    }

    private Stream<Catalog.Event> events(Board board) {
        return board.boot().host().events().stream()
                .map(event -> new Catalog.Event(prefix(board) + event.text(), event.isFault()));
    }

    private Stream<Catalog.Report> reports(Board board, boolean device) {
        ModuleHost host = device ? board.hardware().devices() : board.boot().host();
        return host == null
                ? Stream.of()
                : host.events().stream().map(event -> {
                    String text = (event.isFault() ? "FAULT " : "")
                            + prefix(board)
                            + (device ? "device " : "")
                            + event.text();
                    boolean shown = device || !event.equals(host.stopEvent());
                    return new Catalog.Report(
                            boards.indexOf(board), device, shown ? Text.printable(text) : "", event.isFault());
                });
    }

    private List<Catalog.DbcText> dbcs(String bus) {
        List<Catalog.DbcText> found = new ArrayList<>();
        for (Board board : boards) {
            List<HostedModule> hosted = board.boot().host().modules();
            for (int i = 0; i < hosted.size(); i++) {
                ModuleConfig module = board.config.modules.get(i);
                if (hosted.get(i).busName().orElse("").equals(bus)
                        && module.settings().keys().contains("dbc")
                        && module.settings().anyValue("dbc") instanceof String file) {
                    String text = board.config.source.files().getOrDefault(file, "");
                    Catalog.DbcText dbc = new Catalog.DbcText(file, text);
                    if (!text.isEmpty() && !found.contains(dbc) && dbcCharacters + text.length() < MAX_DBC_CHARACTERS) {
                        dbcCharacters += text.length();
                        found.add(dbc);
                    }
                }
            }
        }
        return found;
    }

    private Stream<Catalog.Frame> frames(ModuleHost host) {
        Workload workload = host.workload();
        return workload.frames().stream().map(frame -> {
            Slot slot = host.slots().get(frame);
            return new Catalog.Frame(
                    busNames.indexOf(frame.bus()),
                    frame.frame().id(),
                    frame.frame().isExtended(),
                    frame.name(),
                    frame.periodNs(),
                    slot == null ? -1 : frame.offset() * workload.tickNs() + slot.phaseNs());
        });
    }

    private Stream<Catalog.Setting> settings(Board board) {
        return board.boot().host().tunables().stream().map(tunable -> {
            String name = tunable.name();
            return new Catalog.Setting(
                    isOnOneBoard(tunable) ? name : board.config.name + "." + name,
                    boards.indexOf(board),
                    name.substring(0, name.indexOf('.')),
                    name.substring(name.indexOf('.') + 1),
                    tunable.range(),
                    tunable.mayChangeWhileDriving(),
                    IntStream.range(0, tunable.count()).mapToObj(tunable::get).toList());
        });
    }

    private boolean isOnOneBoard(Tunable tunable) {
        return boards.stream()
                        .flatMap(board -> board.boot().host().tunables().stream())
                        .filter(other -> other.name().equals(tunable.name()))
                        .count()
                == 1;
    }
}
