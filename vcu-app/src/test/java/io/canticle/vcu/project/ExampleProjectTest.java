package io.canticle.vcu.project;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("full")
class ExampleProjectTest {
    @TempDir
    Path folder;

    /** As {@code vcu new} and {@code mvn package} leave it. Returns the configuration. */
    static Path build(String name, Path folder, UnaryOperator<String> changeJava) throws IOException {
        for (Map.Entry<String, String> file : ExampleProject.files(name).texts.entrySet()) {
            Path path = folder.resolve(file.getKey());
            Files.createDirectories(path.getParent());
            Files.writeString(
                    path, path.endsWith("Vectoring.java") ? changeJava.apply(file.getValue()) : file.getValue());
        }
        Path source = folder.resolve("src/main/java/Vectoring.java");
        if (Files.exists(source)) {
            Path classes = Files.createDirectories(folder.resolve("target/classes"));
            run("javac", "-proc:none", "-cp", System.getProperty("java.class.path"), "-d", classes, source);
            run("jar", "cf", folder.resolve("target/modules.jar"), "-C", classes, ".");
        }
        return folder.resolve("car.toml");
    }

    private static void run(String tool, Object... arguments) {
        assertThat(java.util.spi.ToolProvider.findFirst(tool)
                        .orElseThrow()
                        .run(
                                System.out,
                                System.err,
                                Stream.of(arguments).map(Object::toString).toArray(String[]::new)))
                .isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"one-motor", "four-motors"})
    void itFitsReplaysAllocatesNothingAndKeepsBothRuleBooks(String name) throws IOException {
        Path car = build(name, folder, java -> java);
        Path recording = folder.resolve("drive.rec");
        Vcu run = Vcu.run(
                "run",
                car,
                "--inputs",
                folder.resolve("drive.csv"),
                "--virtual-time",
                "--strict",
                "--record",
                recording);
        assertThat(run.assertStatus(0).err()).contains("drive: drive").doesNotContain("FAULT", "warning");
        assertThat(Vcu.run("replay", recording, "--config", car).assertStatus(0).out())
                .contains("identical");
        assertThat(Vcu.run("plan", car).assertStatus(0).err()).isEmpty();
        Path real = Files.writeString(
                folder.resolve("real.toml"), Files.readString(car).replace("\"sim\"  # ", ""));
        assertThat(real).content().doesNotContain("\"sim\"");
        assertThat(Vcu.run("plan", real).assertStatus(0).err()).isEmpty();
        Vcu.run("test", folder.resolve("rules"), "--strict").assertStatus(0);
        Files.writeString(car, Files.readString(car).replace("rule_book = \"fs\"", "rule_book = \"fsae\""));
        Vcu.run("test", folder.resolve("rules")).assertStatus(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"one-motor", "four-motors"})
    @Timeout(value = 15, unit = TimeUnit.MINUTES)
    void itPassesAnHourOfTheSearch(String name) throws IOException {
        Vcu.run(
                        "test",
                        "--board",
                        build(name, folder, java -> java),
                        "--search",
                        "1h",
                        "--keep",
                        folder.resolve("found"))
                .assertStatus(0);
    }

    @Test
    void withoutItsTractionControlTheWheelSpins() throws IOException {
        build("four-motors", folder, java -> java.replace(" * grip", ""));
        assertThat(Vcu.run("test", folder.resolve("rules/lost-grip.toml"))
                        .assertStatus(1)
                        .out())
                .contains("inverter.speed_5 should be below");
    }

    @Test
    void theyAreShort() {
        assertThat(ExampleProject.files("one-motor").hasJava()).isFalse();
        assertThat(Examples.read("one-motor.toml").lines()).hasSizeLessThanOrEqualTo(120);
        assertThat(ProjectFiles.template("Vectoring.java.txt").lines()).hasSizeLessThanOrEqualTo(40);
    }

    @Test
    void anExampleTakesNoOtherChoice() {
        assertThat(Vcu.run("new", folder, "--example", "one-motor", "--java")
                        .assertStatus(2)
                        .err())
                .contains("leave out");
        assertThat(Vcu.run("new", folder, "--example", "two").assertStatus(2).err())
                .contains("one-motor or four-motors");
        Vcu.run("new", folder, "--example", "one-motor").assertStatus(0);
    }
}
