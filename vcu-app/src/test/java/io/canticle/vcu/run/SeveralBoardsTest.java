package io.canticle.vcu.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonElement;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.Simulation;
import io.canticle.car.testing.CarRun;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.service.Request;
import io.canticle.sim.SimulatedNode;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("full")
class SeveralBoardsTest {
    @TempDir
    Path folder;

    @BeforeEach
    void copyTheExample() throws IOException {
        for (String name : List.of("front.toml", "rear.toml", "dash.toml", "car.dbc")) {
            Files.writeString(folder.resolve(name), Examples.read(name));
        }
    }

    private void edit(String name, UnaryOperator<String> change) throws IOException {
        Files.writeString(folder.resolve(name), change.apply(Files.readString(folder.resolve(name))));
    }

    private Vcu vcu(String command, String boards, String options) {
        Stream<Object> files = Stream.of(boards.split(" ", -1)).map(name -> folder.resolve(name + ".toml"));
        Stream<Object> rest = Stream.of(options.split(" ", -1))
                .filter(word -> !word.isEmpty())
                .map(word -> word.startsWith("out.") ? folder.resolve(word) : word);
        return Vcu.run(Stream.of(Stream.<Object>of(command), files, rest)
                .flatMap(each -> each)
                .toArray());
    }

    private List<Double> times(String id) throws IOException {
        return Files.readAllLines(folder.resolve("out.log")).stream()
                .filter(line -> line.contains(" " + id))
                .map(line -> Double.parseDouble(line.substring(1, 18)))
                .toList();
    }

    @Test
    void theExampleLocksAndDrivesWithThePedalsOnAnotherBoard() throws IOException {
        Vcu vcu = vcu("run", "front rear dash", "--virtual-time --duration 30s --log out.log --json out.json")
                .assertStatus(0);
        assertThat(vcu.err())
                .containsSubsequence(
                        "front: sync: locked", "rear: sync: all awaited boards have locked", "rear: drive: drive");
        assertThat(times("201#905555")).isNotEmpty();
        assertThat(times("600#").getFirst())
                .as("a follower sends nothing cyclic before its lock")
                .isGreaterThan(times("0F0#").getFirst() + 0.7);
        assertThat(times("600#")).allSatisfy(time -> assertThat(time % 0.01).isBetween(0.00125, 0.0016));
        assertThat(Vcu.json(folder.resolve("out.json"))
                        .getAsJsonObject("sync")
                        .get("drift_ppm")
                        .getAsDouble())
                .isCloseTo(-80, within(2.0));
    }

    @Test
    void whenThePedalsBoardRebootsTorqueEndsAndItFallsBackIntoStep() throws IOException {
        edit("front.toml", text -> text + CarRun.toToml("at=6.003 s,for=437 ms,kind=reboot"));
        assertThat(vcu("run", "front rear dash", "--virtual-time --log out.log").err())
                .contains("FAULT rear: pedals: silent");
        assertThat(times("201#90").stream().filter(time -> time > 6.06))
                .isEqualTo(
                        times("201#900000").stream().filter(time -> time > 6.06).toList());
        assertThat(times("600#").stream().filter(time -> time > 7))
                .hasSizeGreaterThan(200)
                .allSatisfy(time -> assertThat(time % 0.01).isBetween(0.00125, 0.0016));
    }

    @Test
    void whenThePedalsBoardTripsTorqueEndsForGood() throws IOException {
        edit("front.toml", text -> text + CarRun.toToml("at=7 s,kind=throw,target=pedals"));
        vcu("run", "front rear dash", "--virtual-time --log out.log").assertStatus(1);
        assertThat(times("201#905555")).anyMatch(time -> time > 6.9);
        assertThat(times("201#90").stream().filter(time -> time > 7.04))
                .isNotEmpty()
                .isEqualTo(
                        times("201#900000").stream().filter(time -> time > 7.04).toList());
    }

    @ParameterizedTest
    @CsvSource({"wait, 1, false, 10", "run, 0, true, 10", "stop, 1, false, 5"})
    void whatHappensOnATimeOutIsASettingAndIsReported(String action, int status, boolean runs, int seconds)
            throws IOException {
        for (String board : List.of("front", "rear")) {
            edit(board + ".toml", text -> text.replace("[sync]", "[sync]\non_timeout = \"" + action + "\""));
            Vcu vcu = vcu("run", board, "--virtual-time --log out.log --json out.json")
                    .assertStatus(status);
            assertThat(vcu.out())
                    .contains(
                            "sync: not in step after 5 s",
                            board.equals("rear") ? "board 2 has not locked" : "searching");
            assertThat(times(board.equals("rear") ? "601#" : "600#").isEmpty()).isEqualTo(!runs);
            assertThat(Vcu.json(folder.resolve("out.json")).get("duration_ns").getAsLong() / 1e9)
                    .isCloseTo(seconds, within(0.3));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"0 ms", "3 ms", "2345 ms"})
    void ofTwoMastersOneGivesWay(String start) throws IOException {
        edit("dash.toml", text -> text.replace("\"follower\"", "\"master\"").replace("250 ms", start));
        Vcu vcu = vcu("run", "front rear dash", "--virtual-time --duration 70s");
        assertThat(vcu.out()).contains("there are two masters");
        assertThat(vcu.out().lines().filter(line -> line.startsWith("Sync")).map(line -> line.split("[ ,]+", -1)[1]))
                .containsExactlyInAnyOrder("master", "locked", "locked");
    }

    @Test
    void twoBoardsThatSendOneIdDoNotStart() {
        assertThat(vcu("run", "front front", "--virtual-time").assertStatus(2).err())
                .contains("id 0x600 on bus vehicle is also sent by");
    }

    @ParameterizedTest
    @CsvSource({
        "'', 1.1 1.2 1.3 1.4 1.5 1.6 2.1 2.2 3.1 3.2",
        "--address 2, 2.1 2.2",
        "--endpoint 2, 1.2 2.2 3.2",
        "--profile 2, 1.4 1.5",
        "--profile 4 --type 3, 1.1 3.1",
        "--status 3, 1.4",
        "--profile 99, ''"
    })
    void aRollCallListsWhatItsFiltersMatch(String filters, String expected) throws IOException {
        vcu("nodes", "front rear dash", filters + " --json out.json").assertStatus(0);
        assertThat(Vcu.json(folder.resolve("out.json")).getAsJsonArray("replies").asList().stream()
                        .map(JsonElement::getAsJsonObject)
                        .filter(reply -> reply.get("endpoint").getAsInt() > 0)
                        .map(reply -> reply.get("address") + "." + reply.get("endpoint"))
                        .collect(Collectors.joining(" ")))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --address 3 --instruct 2:1 | 0 | relays  2
            --address 9 | 1 | no answer in 500 ms
            --address 64 | 2 | bad request: an address is from 1 to 63
            --instruct 1 | 2 | an instruction needs one
            --address 1 --instruct 0 | 2 | instructions are off
            --address 3 --instruct 7 | 2 | no such module has the code 7
            --address 3 --instruct 1:5 | 2 | refused the argument
            """)
    void outcomesAreToldApart(String options, int status, String text) {
        Vcu vcu = vcu("nodes", "front rear dash", options).assertStatus(status);
        assertThat(vcu.out() + vcu.err()).contains(text);
    }

    @Test
    void twoBoardsWithOneAddressAreNamed() throws IOException {
        edit("dash.toml", text -> text.replace("address = 3", "address = 2"));
        assertThat(vcu("nodes", "front rear dash", "").assertStatus(3).err()).contains("two boards have the address 2");
    }

    @Test
    void aFloodOfRandomRequestsIsRateLimitedAndCommandsNoTorque() throws IOException {
        edit("rear.toml", text -> text.replace("address = 1", "address = 1\ninstructions = true"));
        List<BoardConfig> boards = Stream.of("front", "rear")
                .map(name -> new BoardConfig(ConfigText.read(folder.resolve(name + ".toml")), false))
                .toList();
        Simulation simulation = new Simulation(boards, CarRun.script("1.8,0,0,40,1\n3.2,0,0,0,0\n"));
        simulation.runUntil(5_000_000_000L);
        Random random = new Random(1);
        DbcMessage described =
                Dbc.parse("service.dbc", Examples.read("service.dbc")).message("Reply1");
        List<Double> syncStates = new ArrayList<>();
        Set<String> torques = new HashSet<>();
        SimulatedNode tool = new SimulatedNode(simulation.wire("vehicle"));
        tool.sendFrom((frame, nowNs) -> frame.extended(Request.ID)
                        .data(8, random.nextLong() | (random.nextBoolean() ? 0xFF_FFFF_FF00_0000L : 0))
                        .setByte(0, random.nextInt(3))
                        .setByte(2, 1)
                        .timestampNs(nowNs + 1_000_000)
                        .length()
                > 0);
        tool.onReceive(frame -> Stream.of(frame)
                .filter(each -> each.id() == described.id())
                .forEach(each -> syncStates.add(described.signal("sync").get(each))));
        simulation
                .wire("motor")
                .monitor(frame ->
                        torques.add(frame.id() == 0x201 && frame.getByte(0) == 0x90 ? frame.toString() : "201#900000"));
        simulation.runUntil(10_000_000_000L);
        assertThat(syncStates).hasSizeBetween(50, 5 * 20 * 7).containsOnly(1.0);
        assertThat(torques).containsOnly("201#900000");
        List<String> events = new ArrayList<>();
        simulation.host(1).drainEvents((event, timeNs) -> events.add(timeNs / 1e9 + " " + event.text()));
        assertThat(simulation.gpio(1, CarRun.ENABLE).get())
                .as("still in drive: " + events)
                .isTrue();
    }
}
