package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Users who build with Error Prone cannot overlook a task that did not fit. */
@Tag("full")
class LintIT {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"'s.addTask(0, task, 1);', 1", "'if (!s.addTask(0, task, 1)) { throw new Error(); }', 0"})
    void ignoringTheResultOfAddTaskIsALintError(String statement, int status) throws Exception {
        Files.writeString(
                folder.resolve("User.java"),
                "class User { void setUp(io.canticle.scheduler.Scheduler s, Runnable task) { " + statement + " } }");
        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/javac"));
        Stream.of("api", "code", "comp", "file", "main", "model", "parser", "processing", "tree", "util")
                .forEach(
                        name -> command.add("-J--add-opens=jdk.compiler/com.sun.tools.javac." + name + "=ALL-UNNAMED"));
        String classes = System.getProperty("java.class.path");
        command.addAll(List.of(
                "-XDcompilePolicy=simple",
                "--should-stop=ifError=FLOW",
                "-Xplugin:ErrorProne",
                "-processorpath",
                classes,
                "-cp",
                classes,
                "User.java"));
        try (Program javac = new Program(folder, Map.of(), command)) {
            assertThat(javac.finish(status).err().contains("[CheckReturnValue]"))
                    .isEqualTo(status != 0);
        }
    }
}
