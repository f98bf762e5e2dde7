package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A clone of the last commit: its launcher, and the library that it installs for a project of the user's own. */
@Tag("full")
class CloneIT {
    @TempDir
    static Path folder;

    private static Path clone;
    private static Path vcu;
    private static Map<String, String> environment;

    @BeforeAll
    static void cloneAndBuild() throws Exception {
        assumeTrue(Files.exists(Program.ROOT.resolve(".git")), "not a git checkout");
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
        clone = folder.resolve("my car/canticle");
        Program.output(folder, Peers.program("git", "git"), "clone", "-q", "file://" + Program.ROOT.normalize(), clone);
        vcu = Files.createSymbolicLink(folder.resolve("vcu"), clone.resolve("vcu"));
        environment = LocalRepository.create(folder.resolve("repository"));
        assertThat(shell(folder, "./vcu run --virtual-time")).contains("vcu: building", "1,000 of 10 ms");
    }

    private static String shell(Path in, String script) throws Exception {
        try (Program shell = new Program(in, environment, List.of("sh", "-ec", script))) {
            return shell.finish(0).out() + shell.err();
        }
    }

    @Test
    void anotherUserRunsWhatWasBuilt() throws Exception {
        assertThat(Program.outputUnprivileged(folder, vcu, "run", "--virtual-time"))
                .contains("1,000 of 10 ms");
    }

    @Test
    void aNewJavaProjectBuildsWithNothingInstalled() throws Exception {
        List<String> command = List.of("sh", "-ec", "./vcu new team --java; cd team; mvn -B package");
        try (Program shell = new Program(folder, LocalRepository.create(folder.resolve("empty")), command)) {
            assertThat(shell.finish(0).out()).contains("Tests run: 19, Failures: 0, Errors: 0");
        }
    }

    @Test
    void aProjectWithTheOneDependencyRunsTheReadmesExampleAndTheTutorial() throws Exception {
        shell(folder, "cd 'my car/canticle' && mvn -B -Dquick -pl vcu-app -am install");
        Path project = folder.resolve("fan");
        List<String> tutorial = Manual.blocks("docs/guides/modules.md", "java");
        write(
                project.resolve("pom.xml"),
                Manual.blocks("docs/guides/library.md", "xml").getFirst());
        write(
                project.resolve("src/main/java/Example.java"),
                Manual.blocks("README.md", "java").getFirst());
        write(project.resolve("src/main/java/Fan.java"), tutorial.get(0));
        write(project.resolve("src/test/java/FanTest.java"), tutorial.get(1));
        write(project.resolve("src/main/java/Radiator.java"), tutorial.get(2));
        write(
                project.resolve("cooling.toml"),
                Manual.blocks("docs/guides/modules.md", "toml").get(1));
        write(
                project.resolve("fan.toml"),
                Manual.blocks("docs/guides/modules.md", "toml").getFirst());

        assertThat(shell(project, Manual.blocks("docs/guides/library.md", "sh").getFirst()))
                .contains("can0 201#2A", "can1 300#AABB");
        assertThat(project.resolve("target/surefire-reports/FanTest.txt"))
                .content()
                .contains("Tests run: 1, Failures: 0");
        String withVcu = "PATH='" + folder + "':$PATH\n";
        assertThat(shell(
                        project,
                        withVcu + Manual.blocks("docs/guides/modules.md", "sh").getFirst()))
                .contains("1 passed, 0 failed", " 0 bytes allocated", "fan.rec: identical")
                .containsPattern("300 +state");
        try (Program untrusted = Program.vcu(project, "replay", "fan.rec")) {
            assertThat(untrusted.finish(2).err()).contains("never trusted to name code");
        }
        breakTheModule(project, tutorial.getFirst());
    }

    /** Both the program and JUnit, with no jar built, then say what the manual says. */
    private static void breakTheModule(Path project, String fan) throws Exception {
        String failure =
                Manual.blocks("docs/guides/modules.md", "text").getFirst().strip();
        write(project.resolve("src/main/java/Fan.java"), fan.replace("!(heat.get() <= limit)", "heat.get() > limit"));
        shell(project, "mvn -q package");
        try (Program test = Program.vcu(project, "test", "cooling.toml")) {
            assertThat(test.finish(1).out()).contains(failure);
        }
        String dependency = Manual.blocks("docs/guides/testing.md", "xml").getFirst();
        write(
                project.resolve("pom.xml"),
                Files.readString(project.resolve("pom.xml"))
                        .replace("</dependencies>", dependency + "</dependencies>"));
        write(
                project.resolve("src/test/java/ScenariosTest.java"),
                Manual.blocks("docs/guides/testing.md", "java").getFirst());
        assertThat(shell(project, "rm target/fan.jar; ! mvn -q test")).contains(failure);
    }

    private static void write(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, text);
    }
}
