package io.canticle.vcu.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.JsonObject;
import io.canticle.car.support.Units;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunDbcTest {
    @TempDir
    Path folder;

    /** Each message is "id length sender cycle". */
    private Path dbc(String... messages) throws IOException {
        StringBuilder text = new StringBuilder("BU_: Front Rear Idle\n");
        for (String message : messages) {
            String[] part = message.split(" ", -1);
            text.append(
                    "BO_ %1$s M%1$s: %2$s %3$s\nBA_ \"GenMsgCycleTime\" BO_ %1$s %4$s;\n".formatted((Object[]) part));
        }
        return Files.writeString(folder.resolve("car.dbc"), text);
    }

    private Vcu run(Path dbc, Object... more) {
        Stream<Object> fixed = Stream.of(
                "run",
                "--dbc",
                dbc,
                "--virtual-time",
                "--log",
                folder.resolve("out.log"),
                "--json",
                folder.resolve("out.json"));
        return Vcu.run(Stream.concat(fixed, Stream.of(more)).toArray());
    }

    private Map<String, Long> framesById() throws IOException {
        return Files.readAllLines(folder.resolve("out.log")).stream()
                .collect(Collectors.groupingBy(line -> line.replaceAll(".* |#.*", ""), Collectors.counting()));
    }

    private JsonObject report() throws IOException {
        return Vcu.json(folder.resolve("out.json"));
    }

    @Test
    void sendsEachMessageAtItsCycleTimeAndTheSameBytesEveryRun() throws IOException {
        Path dbc = dbc("16 8 Front 3", "17 2 Front 14", "2147483666 0 Rear 30000", "19 8 Rear 0");
        Vcu first = run(dbc, "--duration", "63s").assertStatus(0);
        assertThat(first.err()).isEmpty();
        assertThat(framesById()).isEqualTo(Map.of("010", 21_000L, "011", 4500L, "00000012", 3L));
        assertThat(Files.readAllLines(folder.resolve("out.log")).getFirst())
                .matches("\\(0000000000\\.001\\d{3}\\) can0 00000012#");
        JsonObject report = report();
        assertThat(report.get("ticks").getAsLong()).isEqualTo(63_000);
        assertThat(report.get("pinned_cpu").isJsonNull()).isTrue();
        assertThat(report.getAsJsonArray("buses").get(0).toString())
                .contains("\"sent\":25503,\"received\":0,\"dropped\":0");

        String log = Files.readString(folder.resolve("out.log"));
        assertThat(run(dbc, "--duration", "63s")).isEqualTo(first);
        assertThat(folder.resolve("out.log")).hasContent(log);
        assertThat(report()).isEqualTo(report);
    }

    @ParameterizedTest
    @CsvSource({
        "100 1000, 10000",
        "14 70, 7000",
        "3 14, 1000",
        "2.5 10, 2500",
        "0.5 100, 500",
        "10 10 10 10, 5000",
        "33.333 50, 1000"
    })
    void picksATickThatFits(String cycles, long tickUs) throws IOException {
        String[] each = cycles.split(" ", -1);
        Vcu vcu = run(
                dbc(IntStream.range(0, each.length)
                        .mapToObj(i -> i + " 1 Front " + each[i])
                        .toArray(String[]::new)),
                "--duration",
                "1s");
        assertThat(report().get("period_us").getAsLong()).isEqualTo(tickUs);
        assertThat(vcu.assertStatus(0).err().contains("M0 is sent every 33000 us"))
                .isEqualTo(cycles.startsWith("33"));
    }

    @Test
    void spreadsTheOffsetsSoThatFramesDoNotBunch() throws IOException {
        run(dbc(IntStream.range(0, 20).mapToObj(i -> i + " 8 Front 10").toArray(String[]::new)), "--duration", "1s")
                .assertStatus(0);
        assertThat(Files.readAllLines(folder.resolve("out.log")).stream()
                        .collect(Collectors.groupingBy(line -> line.substring(0, 15), Collectors.counting()))
                        .values())
                .containsOnly(2L);
    }

    @Test
    void sendsOnlyTheChosenNodesMessagesAndNamesThoseItSkips() throws IOException {
        Vcu vcu = run(dbc("1 8 Front 100", "2 8 Rear 100", "3 12 Rear 100"), "--node", "Rear")
                .assertStatus(0);
        assertThat(framesById()).isEqualTo(Map.of("002", 100L));
        assertThat(vcu.err())
                .contains(
                        "car.dbc:6: skipped M3: classic CAN cannot carry a CAN FD frame; give the bus a data bit rate");
    }

    @Test
    void anOverloadedBusIsNamedAndEveryFrameIsAccountedFor() throws IOException {
        Vcu vcu = run(dbc("1 8 Front 1", "2 8 Front 1"), "--bitrate", "200k", "--duration", "1s")
                .assertStatus(1);
        assertThat(vcu.err())
                .contains("the bus is overloaded: the messages need up to 135 % of 200 kbit/s", "frames dropped");
        JsonObject bus = report().getAsJsonArray("buses").get(0).getAsJsonObject();
        assertThat(bus.get("sent").getAsLong() + bus.get("dropped").getAsLong()).isEqualTo(2000);
        assertThat(framesById()).containsEntry("001", 1000L);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --node rear | there is no node "rear"; the nodes are Front, Rear, Idle; did you mean "Rear"?
            --node Idle | nothing to send: node Idle has no messages
            --node Rear | nothing to send: node Rear has 1 message and none is cyclic
            --duration 10 | "10" is not a time
            --bitrate 2M | "2M" is not a bit rate of classic CAN
            --bitrate 485k | cannot run at 485 kbit/s
            --priority 100 | --priority must be from 0 to 98
            --bogus | Unknown option: '--bogus'
            """)
    void aMistakeGetsAClearMessageAndLeavesOldOutputAlone(String options, String message) throws IOException {
        Path log = Files.writeString(folder.resolve("out.log"), "precious");
        Vcu vcu = run(dbc("1 8 Front 100", "2 8 Rear 0"), (Object[]) options.split(" ", -1))
                .assertStatus(2);
        assertThat(vcu.err()).startsWith("vcu: error: ").contains(message);
        assertThat(vcu.out()).isEmpty();
        assertThat(log).hasContent("precious");
        assertThat(folder.resolve("out.json")).doesNotExist();
    }

    @Test
    void refusesFilesThatItCannotUse() throws IOException {
        Path dbc = dbc("1 8 Front 100");
        assertThat(run(folder.resolve("none.dbc")).assertStatus(2).err()).contains("none.dbc: no such file");
        assertThat(Vcu.run("run", "--dbc", dbc, "--json", folder.resolve("no/out.json"))
                        .assertStatus(2)
                        .err())
                .contains("no such folder");
        assertThat(Vcu.run("run", "--dbc", dbc, "--log", folder.resolve("./car.dbc"))
                        .assertStatus(2)
                        .err())
                .contains("named twice");
        assertThat(dbc).content().startsWith("BU_");
    }

    @Test
    void aFullDiskIsReportedAfterTheReport() throws IOException {
        assumeTrue(Files.isWritable(Path.of("/dev/full")), "needs /dev/full");
        Vcu vcu = Vcu.run("run", "--dbc", dbc("1 8 Front 100"), "--virtual-time", "--log", "/dev/full")
                .assertStatus(3);
        assertThat(vcu.out()).contains("100 sent");
        assertThat(vcu.err()).contains("100 frames missing from the log");
    }

    @Test
    void aNameCannotSteerTheTerminal() throws IOException {
        Path dbc = Files.writeString(
                folder.resolve("a\u001b[2J.dbc"), "BO_ 1 \"x\u001b]0;y\": 8 N\nBA_DEF_DEF_ \"GenMsgCycleTime\" 100;");
        assertThat(run(dbc).assertStatus(0).out()).contains("x\\u001B]0;y").doesNotContain("\u001b");
    }

    @Test
    void everySharedDbcRunsOrSaysWhyNot() throws IOException {
        Set<String> overloaded = Set.of("fs_mac_CAN_AMS.dbc", "savvycan_ThinkCity.dbc");
        try (Stream<Path> files = Files.list(Vcu.shared("dbc"))) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".dbc")).toList()) {
                List<DbcMessage> cyclic = Dbc.read(file).messages().stream()
                        .filter(m -> m.cycleUs() > 0 && m.isClassic())
                        .toList();
                if (overloaded.contains(file.getFileName().toString())) {
                    assertThat(run(file, "--duration", "1s").assertStatus(1).err())
                            .contains("the bus is overloaded");
                } else if (cyclic.isEmpty()) {
                    assertThat(run(file).assertStatus(2).err()).contains("nothing to send");
                } else {
                    run(file).assertStatus(0);
                    Map<String, Long> frames = framesById();
                    assertThat(frames).hasSameSizeAs(cyclic);
                    cyclic.forEach(m -> assertThat((double) frames.get(Units.id(m.id(), m.isExtended())))
                            .as(file + " " + m.name())
                            .isCloseTo(1e7 / m.cycleUs(), within(1.0)));
                }
            }
        }
    }
}
