package io.canticle.car.scenario;

import io.canticle.car.board.BoardOutline;
import io.canticle.car.board.BoardPlan;
import io.canticle.car.board.BoardPlans;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.config.FaultConfig;
import io.canticle.car.config.Kind;
import io.canticle.car.config.TomlTables;
import io.canticle.car.safety.Rule;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.InputsFile;
import io.canticle.car.sim.WireNames;
import io.canticle.module.Settings;
import io.canticle.text.InputException;
import io.canticle.text.Text;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A scenario's TOML, with its boards set up and its faults and inputs read. */
public final class ScenarioFile {
    private static final int VERSION = 1;

    /** What it shows, or empty. */
    public final String title;

    /** The monitor's rules that it puts to the test. */
    public final List<Rule> rules = new ArrayList<>();

    final Settings top;
    public final List<BoardConfig> boards;
    final WireNames wires;
    final DriverScript script;
    public final long durationNs;
    final List<Settings> expectations;

    /** The scenario's own faults, without those of the boards' configurations. */
    final List<OwnFault> ownFaults = new ArrayList<>();

    /** The buses whose cyclic frames alone do not fit. */
    final List<String> overloaded;

    /** Other boards, if any are given, take the place of its own. Throws {@link InputException}. */
    public ScenarioFile(ConfigText source, List<Path> otherBoards) {
        TomlTables tables = new TomlTables(source, "a scenario", VERSION);
        top = tables.top("scenario", List.of("faults", "expect"));
        List<String> named = top.texts("boards");
        durationNs = top.duration("duration", null, "1 ms", "10000 h").toNanos();
        title = top.text("title", "");
        List<String> known = Stream.of(Rule.values()).map(Rule::name).toList();
        for (String name : top.texts("rules")) {
            if (!known.contains(name)) {
                throw top.error("rules", "the monitor has no rule " + Text.quote(name) + Text.didYouMean(name, known));
            }
            rules.add(Rule.valueOf(name));
        }
        Stream.of("inputs", "dbc").forEach(top::has);
        top.rejectUnknown();
        expectations = tables.list("expect");
        if (expectations.isEmpty() && rules.isEmpty()) {
            throw top.error("there is no [[expect]] table, so nothing would be checked");
        }
        if (named.isEmpty() && otherBoards.isEmpty()) {
            throw top.error("boards", "list the configurations, such as boards = [\"car.toml\"]");
        }
        Stream<ConfigText> texts = otherBoards.isEmpty()
                ? named.stream().map(name -> readBoard(source, name))
                : otherBoards.stream().map(ConfigText::read);
        boards = texts.map(BoardConfig::simulated).toList();
        for (Settings fault : tables.list("faults")) {
            BoardConfig board = boardOf(fault);
            board.addFault(fault);
            ownFaults.add(new OwnFault(boards.indexOf(board), board.faults.getLast()));
        }
        List<BoardOutline> outlines = BoardCheck.of(boards);
        overloaded =
                List.copyOf(BoardPlan.surelyOverloaded(new BoardPlans(outlines).plan(BoardPlans.DEFAULT_LATENESS)));
        if (boards.stream().map(board -> board.name).distinct().count() < boards.size()) {
            throw top.error("boards", "two boards have the same name; give each its own under [board]");
        }
        if (top.has("dbc")) {
            top.file("dbc");
        }
        wires = new WireNames(outlines);
        script = top.has("inputs") ? readInputs(source) : DriverScript.AT_REST;
        InputsFile.ignored(script, outlines).stream().findFirst().ifPresent(problem -> {
            throw top.error("inputs", problem);
        });
        if (script.changesOnlyAfter(durationNs)) {
            throw top.error("inputs", "nothing changes until after the end; time_s is in seconds");
        }
    }

    private ConfigText readBoard(ConfigText source, String name) {
        try {
            return ConfigText.read(source.resolve(name));
        } catch (InputException | InvalidPathException e) {
            throw top.error("boards", String.valueOf(e.getMessage()));
        }
    }

    /** Text of several lines is the CSV itself. */
    private DriverScript readInputs(ConfigText source) {
        String inputs = top.text("inputs", null);
        if (!inputs.contains("\n")) {
            String text = top.file("inputs");
            return InputsFile.parse(source.resolve(inputs).toString(), text, wires);
        }
        // Blank lines in front make an error's line the scenario's own. TOML drops a line break after the quotes.
        int line = top.line("inputs");
        boolean beginsBelow = source.text()
                .lines()
                .skip(line - 1L)
                .findFirst()
                .orElse("")
                .strip()
                .matches(".*=\\s*(\"\"\"|''')");
        return InputsFile.parse(source.file(), "\n".repeat(beginsBelow ? line : line - 1) + inputs, wires);
    }

    /** The one that the key {@code board} names, or else the only one that the fault can mean. */
    private BoardConfig boardOf(Settings fault) {
        List<String> names = boards.stream().map(board -> board.name).toList();
        if (fault.has("board")) {
            return boards.get(names.indexOf(fault.choice("board", null, names)));
        }
        if (boards.size() == 1) {
            return boards.getFirst();
        }
        List<BoardConfig> meant =
                boards.stream().filter(board -> canMean(fault, board)).toList();
        if (meant.size() == 1 || (!meant.isEmpty() && FaultConfig.typeOf(fault).isOnTheWire())) {
            return meant.getFirst();
        }
        throw fault.error(
                meant.isEmpty() ? "target" : "board",
                (meant.isEmpty() ? "no board has this; " : "") + "say which board is meant: "
                        + String.join(", ", names));
    }

    /** A {@code remote} only stands in for a module of its name on another board. */
    private static boolean canMean(Settings fault, BoardConfig board) {
        FaultConfig.Type type = FaultConfig.typeOf(fault);
        return switch (type.target()) {
            case NOTHING -> type != FaultConfig.Type.SENSOR || board.adc != null;
            case BUS -> board.buses.stream().anyMatch(bus -> bus.name().equals(fault.text("target", null)));
            case MODULE ->
                Stream.concat(
                                board.modules.stream().filter(module -> module.kind() != Kind.REMOTE),
                                board.devices.stream())
                        .anyMatch(module -> module.name().equals(fault.text("target", null)));
        };
    }
}
