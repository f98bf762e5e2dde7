package io.canticle.vcu.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlanTest {
    @TempDir
    Path folder;

    private Path json() {
        return folder.resolve("plan.json");
    }

    private JsonObject bus() throws IOException {
        return Vcu.json(json()).getAsJsonArray("buses").get(0).getAsJsonObject();
    }

    private static List<String> column(JsonObject bus, String list, String key) {
        return bus.getAsJsonArray(list).asList().stream()
                .map(message -> message.getAsJsonObject().get(key).toString())
                .toList();
    }

    @Test
    void theExamplesFitAndARunUsesThePlansOffsets() throws IOException {
        Path dbc = Files.writeString(folder.resolve("bench.dbc"), Examples.read("bench.dbc"));
        assertThat(Vcu.run("plan").assertStatus(0).out()).contains("meets its deadline", "Counted only as blocking");
        Vcu.run("plan", "--dbc", dbc, "--json", json()).assertStatus(0);
        List<String> planned = column(bus(), "messages", "offset_us");
        assertThat(column(bus(), "messages", "bus_wcrt_us")).containsExactly("490", "680", "850", "1120", "1120");
        Vcu.run("run", "--dbc", dbc, "--virtual-time", "--json", json()).assertStatus(0);
        assertThat(column(bus(), "messages", "offset_us")).isEqualTo(planned);
    }

    @Test
    void aFrameWithNoRateCountsOnceItIsGivenAGapAndOtherNodesFramesCountToo() throws IOException {
        Path dbc = Files.writeString(
                folder.resolve("x.dbc"), "BO_ 1 Alarm: 8 Other\nBO_ 2 Ours: 8 Us\nBA_ \"GenMsgCycleTime\" BO_ 2 10;\n");
        Vcu.run("plan", "--dbc", dbc, "--node", "Us", "--json", json()).assertStatus(0);
        assertThat(column(bus(), "not_accounted_for", "name")).containsExactly("\"Alarm\"");

        Vcu vcu = Vcu.run("plan", "--dbc", dbc, "--node", "Us", "--min-gap", "Alarm=270us", "--json", json())
                .assertStatus(1);
        assertThat(vcu.err()).contains("overloaded", "Ours", "use 1000 kbit/s");
        assertThat(column(bus(), "messages", "wcrt_us")).containsExactly("null", "null");
        assertThat(column(bus(), "messages", "bus_wcrt_us"))
                .as("cyclic frames alone")
                .containsExactly("null", "270");
    }

    @Test
    void twoBamocarsFitOnOneBus() throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        Path board = Files.writeString(
                folder.resolve("car.toml"),
                Examples.read("car.toml")
                        + "[modules.right]\nkind = 'bamocar'\nbus = 'motor'\ncommand_id = 0x202\nreply_id = 0x182\n");
        assertThat(Vcu.run("plan", board).assertStatus(0).out()).contains("meets its deadline");
    }

    @Test
    void aBamocarThatIsCommandedOftenMayGiveBothItsSettingsAtOnce() throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        String quick = Examples.read("car.toml")
                .replace("tick = \"10 ms\"", "tick = '5 ms'")
                .replace("[modules.inverter]", "[modules.inverter]\nperiod = '5 ms'");
        Path board = Files.writeString(folder.resolve("car.toml"), quick);
        assertThat(Vcu.run("plan", board).out()).containsPattern("(?s)CAN timeout +100 ms.*options +100 ms");
    }

    @Test
    void tasksThatDoNotFitTheTickAreNamed() {
        assertThat(Vcu.run("plan", "--lateness", "9.9ms").assertStatus(1).err()).contains("the heaviest tick has");
    }

    @Test
    void everySharedDbcGetsAnAnswer() throws IOException {
        try (Stream<Path> files = Files.list(Vcu.shared("dbc"))) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".dbc")).toList()) {
                Vcu vcu = Vcu.run("plan", "--dbc", file, "--json", json());
                assertThat(vcu.status())
                        .as(file + vcu.err())
                        .isEqualTo(Vcu.json(json()).get("schedulable").getAsBoolean() ? 0 : 1);
                assertThat(vcu.err().contains("overloaded"))
                        .isEqualTo(file.toString().matches(".*(AMS|ThinkCity).dbc"));
            }
        }
    }

    @Test
    void aRoundedPeriodIsReportedAndOneThatIsMuchLongerFailsThePlan() throws IOException {
        Path config = Files.writeString(
                folder.resolve("b.toml"),
                "version = 2\n[buses.can]\nport = 'sim'\n[modules.d]\nkind = 'dbc'\ndbc = 'x.dbc'\n");
        String dbc = "BO_ 2 Ours: 8 Us\nBA_ \"GenMsgCycleTime\" BO_ 2 %d;\n";
        Files.writeString(folder.resolve("x.dbc"), dbc.formatted(1));
        Vcu refused = Vcu.run("plan", config).assertStatus(1);
        assertThat(refused.out()).doesNotContain("meets its deadline");
        assertThat(refused.err())
                .contains("x.dbc:1: Ours is sent every 10000 us", "less often than their DBC says: Ours");

        Files.writeString(folder.resolve("x.dbc"), dbc.formatted(98));
        assertThat(Vcu.run("plan", config).assertStatus(0).out()).contains("with 1 period rounded");
    }

    @Test
    void anotherNodesLateFrameIsReportedApartAndCanBeExcusedByName() throws IOException {
        Path dbc = Files.writeString(folder.resolve("x.dbc"), """
                BO_ 1 Ours: 8 Us
                BO_ 2 Hasty: 8 Other
                BA_ "GenMsgCycleTime" BO_ 1 100;
                BA_ "GenMsgCycleTime" BO_ 2 2;
                """);
        List<Object> plan = List.of("plan", "--dbc", dbc, "--node", "Us", "--bitrate", "125k", "--json", json());
        Vcu refused = Vcu.run(plan.toArray()).assertStatus(1);
        assertThat(refused.out()).contains("but other nodes' may not", "LATE, not ours");
        assertThat(refused.err()).contains("frames of other nodes", "Hasty", "--excuse");
        assertThat(Vcu.json(json()).get("ours_fit").getAsBoolean()).isTrue();

        Vcu.run(Stream.concat(plan.stream(), Stream.of("--excuse", "Hasty")).toArray())
                .assertStatus(0);
        assertThat(column(bus(), "messages", "excused")).containsExactly("false", "true");
        Vcu.run(Stream.concat(plan.stream(), Stream.of("--excuse", "Ours")).toArray())
                .assertStatus(2);
    }

    @Test
    void aFrameWithNoRateBlocksOursOnce() throws IOException {
        String ours = "BO_ 2 Ours: 8 Us\nBA_ \"GenMsgCycleTime\" BO_ 2 10;\n";
        List<Long> boundsUs = new ArrayList<>();
        for (String dbc : List.of(ours, "BO_ 1 Alarm: 0 Other\n" + ours)) {
            Vcu.run("plan", "--dbc", Files.writeString(folder.resolve("x.dbc"), dbc), "--node", "Us", "--json", json())
                    .assertStatus(0);
            boundsUs.add(Long.valueOf(column(bus(), "messages", "wcrt_us").getFirst()));
        }
        assertThat(boundsUs.get(1) - boundsUs.get(0)).isEqualTo(110);
    }

    @Test
    void aFrameWithAGapCountsOnAPortWhoseDriverIsNotModelled() throws IOException {
        Path dbc = Files.writeString(
                folder.resolve("x.dbc"), "BO_ 1 Alarm: 8 Other\nBO_ 2 Ours: 8 Us\nBA_ \"GenMsgCycleTime\" BO_ 2 10;\n");
        Vcu.run("plan", "--dbc", dbc, "--node", "Us", "--port", "socketcan:x", "--min-gap", "Alarm=1ms")
                .assertStatus(0);
        Vcu.run("plan", "--dbc", dbc, "--node", "Us", "--port", "socketcan:x", "--min-gap", "Alarm=200us")
                .assertStatus(1);
    }

    @Test
    void anotherBoardsRealRateOutranksTheDbcInEitherOrder() throws IOException {
        Files.writeString(folder.resolve("x.dbc"), """
                BU_: A B
                BO_ 1 Theirs: 8 B
                BO_ 2 Ours: 8 A
                BA_ "GenMsgCycleTime" BO_ 1 100;
                BA_ "GenMsgCycleTime" BO_ 2 100;
                """);
        String board = "version = 2\nbuses.can.port = 'sim'\n[modules.d]\nkind = 'dbc'\ndbc = 'x.dbc'\nnode = ";
        Path a = Files.writeString(folder.resolve("a.toml"), board + "'A'\n");
        Path b = Files.writeString(folder.resolve("b.toml"), board + "'B'\ncycle = ['Theirs=10ms']\n");
        for (Vcu plan : List.of(Vcu.run("plan", a, b), Vcu.run("plan", b, a))) {
            assertThat(plan.assertStatus(0).out().lines().filter(line -> line.contains("Theirs")))
                    .hasSize(2)
                    .allMatch(line -> line.matches(".*Theirs +10 ms .*"));
        }
    }

    @Test
    void theExamplesCannotOverflowAndTheFirstLineSaysNothingOfIt() {
        String plan = Vcu.run("plan").assertStatus(0).out();

        assertThat(plan.lines().findFirst().orElseThrow()).doesNotContain("overflow");
        assertThat(plan).containsPattern("reception cannot overflow while each tick ends within 2\\d\\d us");
    }
}
