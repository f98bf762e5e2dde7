package io.canticle.vcu.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.Simulation;
import io.canticle.module.Settings;
import io.canticle.sync.SyncState;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Several boards as a whole: what the plan says of them, and what a run then does. */
class NetworkTest {
    @TempDir
    Path folder;

    private Path example(String name, String from, String to) throws IOException {
        for (String dbc : List.of("car.dbc", "bms.dbc", "dash.dbc")) {
            Files.writeString(folder.resolve(dbc), Examples.read(dbc));
        }
        assertThat(Examples.read(name)).contains(from);
        return Files.writeString(
                folder.resolve(name), Examples.read(name).replaceFirst(Pattern.quote(from), to.replace('~', '\n')));
    }

    private Object[] threeBoards(String command, String changed, String from, String to, Object... more)
            throws IOException {
        List<Object> words = new ArrayList<>(List.of(command));
        for (String name : List.of("front.toml", "rear.toml", "dash.toml")) {
            words.add(name.startsWith(changed) ? example(name, from, to) : example(name, "version", "version"));
        }
        words.addAll(List.of(more));
        return words.toArray();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            rear | role = "master"  | role = "master"~domain = 1   | front.toml:\\d+: sync.role: no board is a master
            dash | "follower"       | "follower"~crc = true        | dash.toml:\\d+: sync.role: no board is a master
            dash | "follower"       | "master"                     | dash.toml:\\d+: .*rear.toml is the master
            dash | address = 3      | address = 1                  | dash.toml:\\d+: .*rear.toml has the address 1
            rear | [2]              | [5]                          | rear.toml:\\d+: sync.wait_for: .* address 5
            rear | [2]              | [1]                          | rear.toml:\\d+: sync.wait_for: .* own address
            rear | role = "master"  | role = "master"~period = "1 s" | front.toml:\\d+: sync.timeout: locking takes
            dash | port = "sim"     | port = "sim"~bitrate = "250k" | dash.toml:\\d+: .*runs this bus at 500
            """)
    void thePlanNamesWhatKeepsTheBoardsFromStarting(String board, String from, String to, String said)
            throws IOException {
        assertThat(Vcu.run(threeBoards("plan", board, from, to)).assertStatus(1).err())
                .containsPattern(said);
    }

    @Test
    void aPartOfANetworkCanBePlannedToo() throws IOException {
        Object[] all = threeBoards("plan", "rear", "version", "version");

        Vcu.run(all).assertStatus(0);
        Vcu.run("plan", all[1]).assertStatus(0);
        Vcu.run("plan", all[2]).assertStatus(0);
        Vcu.run("plan", all[1], all[3]).assertStatus(1);
        Vcu.run("plan", all[1], all[3], "--excuse", "SYNC").assertStatus(0);
    }

    @Test
    void aMasterThatHasGivenWayStartsOnlyOnceItHasLocked() throws IOException {
        Object[] all = threeBoards("run", "dash", "\"follower\"", "'master'");
        List<BoardConfig> configs = Stream.of(all[1], all[2], all[3])
                .map(file -> new BoardConfig(ConfigText.read((Path) file), false))
                .toList();
        configs.get(1).addFault(Settings.of(Map.of("kind", "reboot", "at", "6 s", "for", "2 s")));
        try (Simulation simulation = new Simulation(configs, DriverScript.AT_REST)) {
            simulation.runUntil(8_100_000_000L);
            while (!simulation.host(1).isStarted() && simulation.nowNs() < 15_000_000_000L) {
                simulation.runUntil(simulation.nowNs() + 1_000_000);
            }

            assertThat(simulation.host(1).isStarted()).isTrue();
            assertThat(simulation.sync(1).state()).isEqualTo(SyncState.LOCKED);
        }
    }

    @Test
    void theAmkCarFitsAsAMaster() throws IOException {
        Path car = example("amk.toml", "[adc]", "[sync]~role = 'master'~bus = 'battery'~[adc]");

        Vcu.run("plan", car).assertStatus(0);
        Vcu.run("run", car, "--virtual-time").assertStatus(0);
    }

    @Test
    void anOverflowNamesTheAnalogChannelsAndTheTickThatItAsksForIsEnough() throws IOException {
        String slow = Vcu.run("plan", example("amk.toml", "[adc]", "[adc]~reading_time = '150 us'"))
                .assertStatus(1)
                .err();
        Matcher remedy = Pattern.compile(
                        "from a likely (\\d+) us to (\\d+) us \\(reading the analog channels takes 450 us")
                .matcher(slow);
        assertThat(remedy.find()).as(slow).isTrue();
        int eachUs = (450 - Integer.parseInt(remedy.group(1)) + Integer.parseInt(remedy.group(2)) - 1) / 3;

        Vcu.run("plan", example("amk.toml", "[adc]", "[adc]~reading_time = '" + eachUs + " us'"))
                .assertStatus(0);
        Vcu.run("plan", example("amk.toml", "[adc]", "[adc]~reading_time = '" + (eachUs + 2) + " us'"))
                .assertStatus(1);
    }

    @Test
    void atOneMegabitBothThePlanAndTheSimulatorShowItsOverflow() throws IOException {
        Path car = example("amk.toml", "\"500k\"", "'1M'");

        assertThat(Vcu.run("plan", car).assertStatus(1).err()).contains("motor: the chip will overflow", "socketcan:");
        assertThat(Vcu.run("run", car, "--virtual-time").assertStatus(1).err()).containsPattern("motor: .*overflow");
    }

    private Path sender(String more, int... periodsMs) throws IOException {
        StringBuilder dbc = new StringBuilder("BA_DEF_ BO_ \"GenMsgCycleTime\" INT 0 65535;\n");
        for (int i = 0; i < periodsMs.length; i++) {
            dbc.insert(0, "BO_ %d M%d: 8 A\n SG_ Count : 0|4@1+ (1,0)\n".formatted(256 + i, i));
            dbc.append("BA_ \"GenMsgCycleTime\" BO_ %d %d;\n".formatted(256 + i, periodsMs[i]));
        }
        Files.writeString(folder.resolve("a.dbc"), dbc);
        return Files.writeString(
                folder.resolve("a.toml"),
                "version = 2\nbuses.v.port = 'sim'\nmodules.tx.kind = 'dbc'\nmodules.tx.dbc = 'a.dbc'\n" + more);
    }

    @Test
    void aFullWindowCostsNoFrameItsSlot() throws IOException {
        Path board = sender("sync.role = 'master'\nservice.address = 1", 10, 10, 10, 10, 10);

        Vcu run = Vcu.run("run", board, "--virtual-time", "--strict").assertStatus(0);

        assertThat(run.out()).contains("5 of 5 cyclic frames; 0 missed", "off the period by nothing");
        assertThat(run.err()).contains("window is full");
    }

    @ParameterizedTest
    @CsvSource({"2, 3, 2, 8", "4, 1, 0, 2", "3, 2, 1, 6", "1, 4, 4, 3"})
    void periodsThatDoNotDivideEachOtherAllGetFixedSlots(int threes, int fives, int tens, int hundreds)
            throws IOException {
        int[] periodsMs = Stream.of(
                        Collections.nCopies(threes, 3),
                        Collections.nCopies(fives, 5),
                        Collections.nCopies(tens, 10),
                        Collections.nCopies(hundreds, 100))
                .flatMap(List::stream)
                .mapToInt(period -> period)
                .toArray();
        Path board = sender("board = { tick = '1 ms', tasks_per_bus = 32 }", periodsMs);

        assertThat(Vcu.run("run", board, "--virtual-time", "--duration", "1s")
                        .assertStatus(0)
                        .out())
                .contains(periodsMs.length + " cyclic frames; 0 missed", "off the period by nothing");
    }

    @Test
    void aFrameWithNoFixedInstantGetsOneForEachRunAndMovesNoOther() throws IOException {
        Path board = sender("board = { tick = '1 ms', tasks_per_bus = 32 }", 2, 3, 5, 7, 11);

        Vcu run = Vcu.run("run", board, "--virtual-time", "--duration", "3s").assertStatus(0);

        assertThat(run.out()).contains("5 of 5 cyclic frames; 0 missed").containsPattern("M0 .* 0 ns\n");
        assertThat(run.err()).contains("the slots of these move by up to");
    }

    @Test
    void missingManySlotsIsAWarningAndFailsAStrictRun() throws IOException {
        Path board = sender("faults = [{ kind = 'slow', target = 'tx', takes = '1 ms', at = '9 s' }]", 10);

        assertThat(Vcu.run("run", board, "--virtual-time").assertStatus(0).err())
                .containsPattern("missed 10\\d slots");
        Vcu.run("run", board, "--virtual-time", "--strict").assertStatus(1);
        Vcu.run("run", board, "--virtual-time", "--strict", "--duration", "9300ms")
                .assertStatus(0);
    }

    @Test
    void aDbcModuleCanAskForALeastGapAndACounterInSequence() throws IOException {
        Path board = sender("""
                modules.tx.counter = ['M0.Count']
                modules.tx.min_gap = ['M0=15ms']
                modules.tx.in_sequence = true
                faults = [{ kind = 'jam', target = 'v', at = '95 ms', for = '62 ms' }]
                """, 20);
        Path log = folder.resolve("a.log");
        Path recording = folder.resolve("a.rec");

        Vcu.run("run", board, "--virtual-time", "--duration", "300ms", "--log", log, "--record", recording);

        List<String> lines = Files.readAllLines(log);
        assertThat(lines).hasSizeBetween(10, 13);
        for (int i = 1; i < lines.size(); i++) {
            assertThat(lines.get(i)).contains("100#0" + Integer.toHexString(i).toUpperCase(Locale.ROOT));
            assertThat(seconds(lines.get(i)) - seconds(lines.get(i - 1))).isGreaterThan(0.015);
        }
        assertThat(Vcu.run("replay", recording).assertStatus(0).out()).contains("identical");
    }

    @ParameterizedTest
    @CsvSource({
        "10 ms, 500k, 14, 10.5ms, 2",
        "1 ms, 250k, 1, 750us, 2",
        "1 ms, 500k, 1, 460us, 0",
        "10 ms, 500k, 16, 15ms, 0"
    })
    void aLeastGapIsRefusedOrCostsNoFrame(String tick, String rate, int cycleMs, String gap, int status)
            throws IOException {
        Path board = sender(
                "board.tick = '%s'\nbuses.v.bitrate = '%s'\nmodules.tx.min_gap = ['M0=%s']".formatted(tick, rate, gap),
                cycleMs);

        Vcu run = Vcu.run("run", board, "--virtual-time", "--duration", "300ms").assertStatus(status);

        assertThat(status == 0 ? run.out() : run.err())
                .contains(status == 0 ? "off the period by nothing" : "a least gap");
    }

    /** Each item is a message's id, sender, length and cycle time. */
    private void dbc(String name, String messages) throws IOException {
        StringBuilder dbc = new StringBuilder("BA_DEF_ BO_ \"GenMsgCycleTime\" INT 0 65535;\n");
        for (String message : messages.strip().split(",\\s*", -1)) {
            Object[] parts = message.split(" ", -1);
            dbc.insert(0, "BO_ %1$s M%1$s: %3$s %2$s\n SG_ s : 0|8@1+ (1,0)\n".formatted(parts));
            dbc.append("BA_ \"GenMsgCycleTime\" BO_ %s %s;\n".formatted(parts[0], parts[3]));
        }
        Files.writeString(folder.resolve(name), dbc);
    }

    @Test
    void theLinesForTwoBusesHoldOnceTheyAreWrittenIn() throws IOException {
        dbc("b0.dbc", """
            132 N0 8 5, 1601 N1 1 100, 1542 N0 8 50, 1805 N1 8 25, 1049 N1 2 5, 1471 N1 8 15, 1252 N0 8 100,
            110 N1 8 5, 1566 N0 8 35, 1142 N1 8 10, 1540 N0 8 25, 1470 N0 8 50, 428 N1 1 10, 789 N1 8 5,
            1772 N0 8 50, 392 N0 1 25, 387 N0 1 50, 356 N1 8 35, 1288 N0 8 50, 465 N1 8 50, 1834 N0 2 100,
            1027 N0 8 5
            """);
        dbc("b1.dbc", """
            827 N0 8 25, 680 N1 2 35, 1945 N1 8 100, 1119 N1 8 35, 638 N1 2 5, 275 N1 8 25, 1358 N0 1 15,
            259 N1 8 10, 1792 N0 8 50, 163 N0 8 15, 304 N0 8 50, 1626 N0 1 35, 931 N1 8 50, 1330 N0 8 15,
            67 N1 8 25, 208 N1 2 50, 828 N1 8 100, 210 N1 8 100, 306 N1 8 15, 289 N0 2 10, 299 N1 8 5
            """);
        List<Path> boards = List.of(folder.resolve("n0.toml"), folder.resolve("n1.toml"));
        for (int i = 0; i < 2; i++) {
            Files.writeString(boards.get(i), """
                version = 2
                board = { tick = '5 ms', tasks_per_bus = 200 }
                sync.role = '%s'
                service.address = %d
                buses.b0.port = 'sim'
                buses.b1.port = 'sim'
                modules.s0 = { kind = 'dbc', bus = 'b0', dbc = 'b0.dbc', node = 'N%d' }
                modules.s1 = { kind = 'dbc', bus = 'b1', dbc = 'b1.dbc', node = 'N%3$d' }
                """.formatted(i == 0 ? "master" : "follower", i + 1, i));
        }
        List<MatchResult> lines = Pattern.compile("(n\\d.toml).*: (buses.b\\d.)window: .*write (.*) here")
                .matcher(Vcu.run("plan", boards.get(0), boards.get(1)).err())
                .results()
                .toList();
        for (MatchResult line : lines) {
            Files.writeString(
                    folder.resolve(line.group(1)), line.group(2) + line.group(3) + "\n", StandardOpenOption.APPEND);
        }

        assertThat(lines).hasSize(4);
        assertThat(Vcu.run("plan", boards.get(0), boards.get(1)).err()).doesNotContain("; write ");
    }

    @Test
    void anOverflowIsNotBlamedOnATickThatCannotBeShorter() throws IOException {
        Path board = amongOthers("1M", "256 A 8 10, 1 B 8 10, 2 B 2 10, 3 B 1 10");
        Files.writeString(board, """
            [modules.rx]
            kind = 'signals'
            dbc = 'a.dbc'
            receive = [{ message = 'M1', signals.a = 's' }, { message = 'M2', signals.b = 's' },
                { message = 'M3', signals.c = 's' }]
            """, StandardOpenOption.APPEND);

        assertThat(Vcu.run("plan", board, "--slots", "off").err())
                .contains("will overflow")
                .doesNotContain("heaviest tick");
    }

    private Path amongOthers(String rate, String messages) throws IOException {
        dbc("a.dbc", messages);
        return Files.writeString(folder.resolve("a.toml"), """
            version = 2
            buses.v = { port = 'sim', bitrate = '%s', int_gpio = 5 }
            modules.tx = { kind = 'dbc', dbc = 'a.dbc', node = 'A' }
            devices.other = { kind = 'dbc', dbc = 'a.dbc', node = 'B' }
            """.formatted(rate));
    }

    @ParameterizedTest
    @CsvSource({"'', false", "'258 A 8 10,', true"})
    void thePlanSaysWhenOtherNodesCanCostASlot(String third, boolean missed) throws IOException {
        Path board = amongOthers("500k", "256 A 8 10, 257 A 8 10, " + third + "1 B 8 10, 2 B 8 10, 3 B 8 10");

        assertThat(Vcu.run("plan", board).assertStatus(0).out().contains("may miss"))
                .isEqualTo(missed);
        assertThat(Vcu.run("run", board, "--virtual-time", "--duration", "12s")
                        .out()
                        .contains("frames; 0 missed"))
                .isEqualTo(!missed);
    }

    private static double seconds(String line) {
        return Double.parseDouble(line.replaceAll("^\\(|[),].*", ""));
    }

    @ParameterizedTest
    @ValueSource(strings = {"--virtual-time --duration 30s", "--duration 2s --priority 0"})
    void rowsAndFramesAreOnOneClockThoughTheBoardsIsOff(String options) throws IOException {
        Path board = sender("simulation.clock_error = '500 ppm'\nboard.stall_timeout = 'off'", 10);
        Path values = folder.resolve("a.csv");

        Vcu.run(Stream.concat(Stream.of("run", board, "--values", values), Stream.of(options.split(" ", -1)))
                .toArray());

        // The board's tick n falls at n times 9.995 ms of the clock that stamps the frames.
        assertThat(Files.readAllLines(values).stream().skip(1).map(row -> seconds(row) * 1.0005 * 100))
                .isNotEmpty()
                .allMatch(ticks -> Math.abs(ticks - Math.rint(ticks)) < 0.02);
    }
}
