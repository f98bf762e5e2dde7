package io.canticle.vcu.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
        assertThat(Vcu.run("plan").assertStatus(0).out()).contains("meets its deadline", "Not accounted for");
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
}
