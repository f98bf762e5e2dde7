package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The manual's Java examples are compiled and run as they stand. */
class ManualIT {
    private static final String JAVA = System.getProperty("java.home") + "/bin/";
    private static final String CLASSES = System.getProperty("java.class.path");

    @TempDir
    Path folder;

    private static List<String> blocks(String page, String language) throws IOException {
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Program.ROOT.resolve(page)))
                .results()
                .map(block -> block.group(1))
                .toList();
    }

    private String java(String main, String... options) throws Exception {
        List<Object> command =
                new ArrayList<>(List.of(JAVA + "java", "--enable-native-access=ALL-UNNAMED", "-cp", CLASSES + ":."));
        command.addAll(List.of(options));
        command.add(main);
        return Program.output(folder, command.toArray());
    }

    @ParameterizedTest
    @CsvSource({"README.md, missedTicks=", "docs/scheduler.md, missedTicks=", "docs/ports.md, 123#AABB"})
    void aSnippetRuns(String page, String printed) throws Exception {
        String imports = Stream.of("scheduler", "realtime", "can", "sim", "driver.spi", "driver.mcp2515")
                .map(name -> "import io.canticle." + name + ".*;\n")
                .collect(Collectors.joining());
        Files.writeString(
                folder.resolve("Snippet.java"),
                imports + "void main() {\n" + blocks(page, "java").getFirst() + "}\n");
        assertThat(java("Snippet.java")).contains(printed);
    }

    @Test
    void theTutorialsModulePassesItsTestAndRunsFromAJar() throws Exception {
        List<String> sources = blocks("docs/modules.md", "java");
        Files.writeString(folder.resolve("Fan.java"), sources.get(0));
        Files.writeString(folder.resolve("FanTest.java"), sources.get(1));
        Files.writeString(folder.resolve("RunTest.java"), "void main() { new FanTest().runsWhileHot(); }");
        Program.output(
                folder, JAVA + "javac", "-proc:none", "-cp", CLASSES, "Fan.java", "FanTest.java", "RunTest.java");
        java("RunTest");

        Program.output(folder, JAVA + "jar", "cf", "fan.jar", "Fan.class");
        Files.delete(folder.resolve("Fan.class"));
        Files.writeString(
                folder.resolve("fan.toml"), blocks("docs/modules.md", "toml").getFirst());
        try (Program vcu = Program.vcu(folder, "run", "fan.toml", "--duration", "1s", "--record", "fan.rec")) {
            assertThat(vcu.finish(0).out()).contains(" 0 bytes allocated").containsPattern("300 +state");
        }
        try (Program untrusted = Program.vcu(folder, "replay", "fan.rec");
                Program named = Program.vcu(folder, "replay", "fan.rec", "--config", "fan.toml")) {
            assertThat(untrusted.finish(2).err()).contains("never trusted to name code");
            assertThat(named.finish(0).out()).contains("identical");
        }
    }
}
