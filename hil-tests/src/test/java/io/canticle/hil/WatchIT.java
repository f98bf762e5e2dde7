package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The live page and the reports in Chromium, and the logs in MCAP's own reader. Screenshots stay in target/pages. */
@Tag("full")
class WatchIT {
    private static final String MARKUP = "<img src=x onerror=alert(1)>";

    @TempDir
    Path folder;

    private Path pages;

    /** The example car, paced by the real clock but in virtual time, so that a busy machine cannot trip it. */
    @BeforeEach
    void writeCars() throws IOException {
        pages = Files.createDirectories(Program.ROOT.resolve("hil-tests/target/pages"));
        String car = Examples.read("car.toml");
        Files.writeString(folder.resolve("paced.toml"), car + "\n[simulation]\nstarts_at = '1 ms'\n");
        Files.writeString(folder.resolve("car.toml"), car.replace("[board]", "[board]\nstall_timeout = '5 s'"));
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc").replace("\"well\"", '"' + MARKUP + '"'));
    }

    @Test
    void theCarIsDrivenFaultedAndTunedFromThePage() throws Exception {
        try (Program car = Program.vcu(folder, "run", "paced.toml", "--watch", "--listen", 0)) {
            String seen = Peers.node(folder, "drive-from-the-page.mjs", car.await("(http://\\S+)"), pages);
            assertThat(seen)
                    .contains(MARKUP)
                    .containsPattern("half pedal: 3[78]")
                    .containsPattern("new map: 7[56]");
            assertThat(Program.output(folder, Program.ROOT.resolve("vcu"), "set", "--toml", "--pid", car.pid()))
                    .isEqualTo("[modules.pedals]\ntorque_map = [\"0 %\", \"80 %\", \"100 %\"]\n");
            List<ProcessHandle> watchers =
                    ProcessHandle.of(car.pid()).orElseThrow().children().toList();
            car.signal("TERM");
            // The shorted bus has dropped frames.
            car.finish(1);
            assertThat(watchers).singleElement().matches(watcher -> !watcher.isAlive());
        }
    }

    @Test
    void onAPhoneThatNeedsTheTokenNothingPastLooksLive() throws Exception {
        try (Program car = Program.vcu(folder, "run", "car.toml", "--priority=0", "--duration", "1h")) {
            car.await("running");
            try (Program watcher = Program.vcu(folder, "watch", car.pid(), "--listen", "127.0.0.2:0")) {
                Peers.node(folder, "look-back-on-a-phone.mjs", watcher.await("(http://\\S+)"), pages, car.pid());
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"cascadia", "one-motor", "four-motors"})
    void eachCarHasItsOwnControls(String example) throws Exception {
        for (String dbc : List.of("orion.dbc", "bms.dbc", "dash.dbc", "cockpit.dbc")) {
            Files.writeString(folder.resolve(dbc), Examples.read(dbc));
        }
        // Without the vectoring, which would have to be built.
        String text = Examples.read(example + ".toml")
                .replaceAll("(?s)\\[modules.split].*?\n\n", "")
                .replaceAll("torques = .*", "")
                .replace("name = \"rain\"", "name = '" + "<b>rain</b>".repeat(8) + "'");
        Files.writeString(folder.resolve("other.toml"), text + "\n[simulation]\nstarts_at = '1 ms'\n");
        try (Program car = Program.vcu(folder, "run", "other.toml", "--watch", "--listen", 0)) {
            Peers.node(folder, "work-the-controls.mjs", car.await("(http://\\S+)"), pages, example);
        }
    }

    @Test
    void aWatcherOfItsOwnFollowsTheCarAcrossAKillAndARestart() throws Exception {
        try (Program first = Program.vcu(folder, "run", "paced.toml", "--duration", "1h")) {
            first.await("(drive: precharge)");
            try (Program watcher = Program.vcu(folder, "watch", first.pid(), "--listen", 0)) {
                URI car = URI.create(watcher.await("(http://[^?]+)") + "car");
                awaitRunOf(first, car);
                first.signal("KILL");
                first.status();
                try (Program second = Program.vcu(folder, "run", "paced.toml", "--duration", "1h")) {
                    awaitRunOf(second, car);
                }
            }
        }
    }

    /** The name of a run has its process's number. */
    private static void awaitRunOf(Program process, URI car) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(car).build();
        long endNs = System.nanoTime() + Duration.ofMinutes(5).toNanos();
        try (HttpClient client = HttpClient.newHttpClient()) {
            while (!client.send(request, HttpResponse.BodyHandlers.ofString())
                    .body()
                    .contains("canticle-" + process.pid() + "-")) {
                assertThat(endNs - System.nanoTime())
                        .as("the watcher shows this run")
                        .isPositive();
                Thread.sleep(100);
            }
        }
    }

    @Test
    void nothingOnTheRunAndPlanPagesIsCutOffAtEitherWidth() throws Exception {
        Files.writeString(
                folder.resolve("long.dbc"),
                "BO_ 1 " + "WWW_Message".repeat(8) + ": 8 A\nBA_ \"GenMsgCycleTime\" BO_ 1 1;\n");
        Path vcu = Program.ROOT.resolve("vcu");
        Program.output(folder, vcu, "run", "--virtual-time", "--html", pages.resolve("run.html"));
        Program.output(folder, vcu, "plan", "--dbc", "long.dbc", "--html", pages.resolve("long.html"));
        try (Program late = Program.vcu(
                        folder,
                        "plan",
                        "--dbc",
                        "long.dbc",
                        "--bitrate",
                        "100k",
                        "--html",
                        pages.resolve("late.html"));
                Program real = Program.vcu(
                        folder, "run", "car.toml", "--duration", "1s", "--html", pages.resolve("real.html"))) {
            late.finish(1);
            assertThat(real.status()).isLessThan(2);
        }
        assertThat(pages.resolve("late.html")).content().contains("<tr class=\"bad\">");
        assertThat(pages.resolve("run.html"))
                .content()
                .contains("inverter.speed, rpm", "Slots on bus motor")
                .doesNotContain(" us");
        // The example's inverter sends by a clock of its own, and can delay a frame. With no device there is no error
        // to list.
        Program.output(
                folder, vcu, "run", "--dbc", "long.dbc", "--virtual-time", "--duration", "1s", "--html", "exact.html");
        assertThat(folder.resolve("exact.html")).content().doesNotContain("against its period");
        Peers.node(
                folder,
                "check-layout.mjs",
                Stream.of("run", "long", "late", "real")
                        .map(name -> pages.resolve(name + ".html"))
                        .toArray());
    }

    private List<JsonObject> read(String topic, Object... files) throws Exception {
        return Peers.node(folder, "read-mcap.mjs", files)
                .lines()
                .filter(line -> line.startsWith(topic + " "))
                .map(line -> JsonParser.parseString(line.split(" ", 3)[2]).getAsJsonObject())
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"--virtual-time", "--priority=0"})
    void theLogHoldsWhatTheValuesAndTheFramesFilesDo(String time) throws Exception {
        try (Program car = Program.vcu(
                folder,
                "run",
                "car.toml",
                time,
                "--duration",
                "6s",
                "--mcap",
                "a.mcap",
                "--values",
                "a.csv",
                "--log",
                "a.log")) {
            assertThat(car.status()).as(car.err()).isLessThan(2);
        }
        List<String> lines = Files.readAllLines(folder.resolve("a.csv"));
        String[] names = lines.getFirst().split(",", -1);
        List<JsonObject> rows = read("/values", "a.mcap");
        assertThat(rows).hasSize(lines.size() - 1).isNotEmpty();
        for (int row = 0; row < rows.size(); row++) {
            String[] cells = lines.get(row + 1).split(",", -1);
            for (int column = 0; column < names.length; column++) {
                JsonElement value = rows.get(row);
                for (String part : names[column].split("\\.", -1)) {
                    value = value.getAsJsonObject().get(part);
                }
                assertThat(value.isJsonNull() ? null : (Object) (value.getAsDouble() + 0.0))
                        .as("%s in row %s", names[column], row)
                        .isEqualTo(cells[column].isEmpty() ? null : (Object) (Double.parseDouble(cells[column]) + 0.0));
            }
        }
        assertThat(read("/frames/motor", "a.mcap"))
                .map(frame -> String.format(
                        "%03X#%s", frame.get("id").getAsInt(), frame.get("data").getAsString()))
                .isEqualTo(Files.readAllLines(folder.resolve("a.log")).stream()
                        .filter(line -> line.contains(" motor "))
                        .map(line -> line.substring(line.lastIndexOf(' ') + 1))
                        .toList());

        Program.output(
                folder,
                Program.ROOT.resolve("vcu"),
                "decode",
                "--dbc",
                "datalogger=car.dbc",
                "a.mcap",
                "--mcap",
                "b.mcap");
        assertThat(read("/datalogger/Pedals", "b.mcap")).isNotEmpty().allMatch(signals -> signals.has("pedals_brake"));
    }

    private Object[] boxFiles() throws IOException {
        try (Stream<Path> files = Files.list(folder.resolve("box"))) {
            return files.filter(file -> file.toString().endsWith(".mcap"))
                    .sorted()
                    .toArray();
        }
    }

    private void awaitFault(Program box, String text) throws Exception {
        box.until(() -> {
            try (Program faults = Program.vcu(folder, "faults", "box")) {
                return faults.status() == 0 && faults.out().contains(text);
            }
        });
    }

    @Test
    void theBlackBoxOutlivesAKilledCarAndItsFilesOpenAfterItIsKilledItself() throws Exception {
        Files.writeString(
                folder.resolve("paced.toml"),
                "[[faults]]\nkind = 'device-error'\ntarget = 'inverter'\nat = '5 s'\n",
                StandardOpenOption.APPEND);
        try (Program first = Program.vcu(folder, "run", "paced.toml", "--duration", "forever")) {
            first.await("running");
            try (Program box = Program.vcu(folder, "black-box", "box", "--pid", first.pid())) {
                box.await("logging");
                first.await("precharge");
                first.signal("KILL");
                first.status();
                try (Program second = Program.vcu(folder, "run", "paced.toml", "--duration", "forever")) {
                    second.await("FAULT");
                    awaitFault(box, "inverter: reports an error (128 = 0x80)");
                    box.signal("KILL");
                }
            }
        }
        assertThat(read("/events", boxFiles()))
                .map(event -> event.get("message").getAsString())
                .contains(
                        "the program was killed, or crashed",
                        "drive: drive",
                        "inverter: reports an error (128 = 0x80)");
    }
}
