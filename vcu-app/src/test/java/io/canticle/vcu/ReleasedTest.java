package io.canticle.vcu;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What users stored and wrote against each release, in a folder of its own. It must all go on working. */
class ReleasedTest {
    private static final String COMMANDS = "run test plan decode replay nodes top doctor bench completion"
            + " new watch set black-box faults selftest lower-outputs check tune";

    @TempDir
    Path folder;

    static Stream<Path> releases() throws IOException {
        try (Stream<Path> all = Files.list(Path.of("src/test/resources"))) {
            return all.filter(path -> path.getFileName().toString().startsWith("release-")).toList().stream();
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void itsRecordingOpensWhole(Path release) {
        Vcu replay = Vcu.run("replay", release.resolve("drive.rec")).assertStatus(0);

        assertThat(replay.out()).contains("identical");
        assertThat(replay.err()).isEmpty();
    }

    /** The first release had neither. */
    @ParameterizedTest
    @ValueSource(strings = "src/test/resources/release-1.1.0")
    void itsScenarioPassesAndItsMcapOpensWhole(Path release) {
        Vcu.run("test", release.resolve("scenario.toml")).assertStatus(0);
        Vcu.run("run", release.resolve("other.toml"), "--virtual-time", "--duration", "1s")
                .assertStatus(0);
        Path log = release.resolve("drive.mcap");
        assertThat(Vcu.run("faults", log).assertStatus(0).out()).contains("node 6 is silent");
        Vcu decode =
                Vcu.run("decode", "--dbc", release.resolve("board.dbc"), log).assertStatus(0);
        assertThat(decode.out().lines()).hasSize(43).anyMatch(line -> line.endsWith("Mode = 0, Level = 1 %"));
    }

    @Test
    void theScenarioOfRelease120PassesAndItsOtherFilesOpenWhole() {
        Path release = Path.of("src/test/resources/release-1.2.0");
        Vcu.run("test", release.resolve("scenario.toml")).assertStatus(0);
        for (String file : List.of("other.toml", "faults.toml")) {
            Vcu.run("run", release.resolve(file), "--virtual-time", "--duration", "1s")
                    .assertStatus(0);
        }
        assertThat(Vcu.run("faults", release.resolve("drive.mcap"))
                        .assertStatus(0)
                        .out())
                .contains("coast stop", "recycle power");
    }

    /** For a new release, copy {@code target/release-VERSION.txt} to its {@code interface.txt}. */
    @ParameterizedTest
    @MethodSource("releases")
    void itsConfigurationRunsAndItsOptionsAndJsonFieldsAreStillThere(Path release) throws IOException {
        Set<String> found = new TreeSet<>();
        for (String command : COMMANDS.split(" ", -1)) {
            Pattern.compile("(?m)^ {2,6}(?:-\\w, )?(--[a-z-]+)")
                    .matcher(Vcu.run(command, "--help").assertStatus(0).out())
                    .results()
                    .forEach(option -> found.add(command + " " + option.group(1)));
        }
        Path board = release.resolve("board.toml");
        Path log = folder.resolve("out.log");
        addFields(found, "run", board, "--virtual-time", "--log", log);
        addFields(found, "plan", board);
        addFields(found, "nodes", board);
        addFields(found, "decode", "--dbc", release.resolve("board.dbc"), log);
        Files.write(Path.of("target", release.getFileName() + ".txt"), found);

        assertThat(found).containsAll(Files.readAllLines(release.resolve("interface.txt")));
    }

    private void addFields(Set<String> found, Object... args) throws IOException {
        Path json = folder.resolve(args[0] + ".json");
        Vcu vcu = Vcu.run(
                Stream.concat(Stream.of(args), Stream.of("--json", json)).toArray());
        assertThat(vcu.status()).as(vcu.err()).isLessThan(2);
        String text = args[0].equals("decode") ? Files.readAllLines(json).getFirst() : Files.readString(json);
        addFields(found, args[0] + " ", JsonParser.parseString(text));
    }

    private static void addFields(Set<String> found, String path, JsonElement json) {
        if (json.isJsonObject()) {
            json.getAsJsonObject().asMap().forEach((name, value) -> addFields(found, path + "." + name, value));
        } else if (json.isJsonArray()) {
            found.add(path + "[]");
            json.getAsJsonArray().forEach(item -> addFields(found, path + "[]", item));
        } else {
            found.add(path);
        }
    }
}
