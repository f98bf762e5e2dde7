package io.canticle.vcu.project;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.support.Names;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("full")
class NewProjectTest {
    @TempDir
    Path folder;

    static Stream<Arguments> everyPair() {
        return Stream.of(NewProject.InverterChoice.values())
                .flatMap(inverter -> Stream.of(NewProject.BmsChoice.values()).map(bms -> Arguments.of(inverter, bms)));
    }

    @ParameterizedTest
    @MethodSource("everyPair")
    void everyProjectDrivesFitsItsPlanReplaysAndKeepsTheRules(
            NewProject.InverterChoice inverter, NewProject.BmsChoice bms) throws IOException {
        Vcu.run("new", folder, "--inverter", Names.key(inverter), "--bms", Names.key(bms))
                .assertStatus(0);
        assertWorks(folder.resolve("car.toml"), folder.resolve("drive.csv"), folder.resolve("rules"));
    }

    private void assertWorks(Path car, Path inputs, Path rules) throws IOException {
        Path recording = folder.resolve("drive.rec");
        Path values = folder.resolve("values.csv");
        Vcu run = Vcu.run(
                "run",
                car,
                "--inputs",
                inputs,
                "--virtual-time",
                "--strict",
                "--record",
                recording,
                "--values",
                values);
        assertThat(run.assertStatus(0).err().lines())
                .doesNotHaveDuplicates()
                .filteredOn(line -> !line.contains("team.dbc:"))
                .noneMatch(line -> line.contains("FAULT") || line.contains("warning"));
        List<String> rows = Files.readAllLines(values);
        int speed = List.of(rows.getFirst().split(",", -1)).indexOf("inverter.speed");
        assertThat(Double.valueOf(rows.get(790).split(",", -1)[speed])).isGreaterThan(3000);
        assertThat(Vcu.run("replay", recording).assertStatus(0).out()).contains("identical");
        assertThat(Vcu.run("plan", car).assertStatus(0).err().lines()).allMatch(line -> line.contains("team.dbc:"));
        assertThat(Vcu.run("test", rules, "--board", car).assertStatus(0).out())
                .contains(Path.of("examples/rules").toFile().list().length + " passed");
    }

    @ParameterizedTest
    @CsvSource({"cascadia.toml, CASCADIA, ORION", "amk.toml, AMK, OWN"})
    void theExamplesAreSuchProjectsWithOneLongPress(
            String example, NewProject.InverterChoice inverter, NewProject.BmsChoice bms) throws IOException {
        assertThat(Examples.read(example).replaceFirst(".*\n", "").replaceFirst("second_press.*\n", ""))
                .isEqualTo(new NewProject(inverter, bms, false).files().texts.get("car.toml"));
        assertWorks(Path.of("examples", example), Path.of("examples/drive.csv"), Path.of("examples/rules"));
    }

    @Test
    void nothingIsOverwritten() throws IOException {
        Path mine = Files.writeString(folder.resolve("car.toml"), "mine");
        assertThat(Vcu.run("new", folder).assertStatus(2).err()).contains("not an empty folder");
        Vcu.run("new", mine).assertStatus(2);
        assertThat(Vcu.run("new", mine.resolve("below")).assertStatus(3).err()).contains("could not be written");
        assertThat(mine).hasContent("mine");
        assertThat(folder.toFile().list()).hasSize(1);
    }

    /** These tests run from a folder of classes, which has no version and so no repository. */
    @Test
    void aJavaProjectIsNotBegunWithoutTheRepository() {
        assertThat(Vcu.run("new", folder.resolve("car"), "--java")
                        .assertStatus(3)
                        .err())
                .contains("Maven repository");
        assertThat(folder).isEmptyDirectory();
    }

    /** One team's public DBC, with its own ids for the inverter and a BMS of its own make. */
    @Test
    void aTeamsCarTakesUnderEightyLinesAndNoJava() throws IOException {
        Files.copy(Vcu.shared("dbc/fs_ubc_CanMsgs.dbc"), folder.resolve("team.dbc"));
        String text = Files.readString(Path.of("src/test/resources/team-car.toml"));
        assertThat(text.lines().count()).isLessThanOrEqualTo(80);
        assertWorks(
                Files.writeString(folder.resolve("team.toml"), text),
                Path.of("examples/drive.csv"),
                Path.of("examples/rules"));
    }
}
