package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The manual's Java snippets are compiled and run as they stand. {@link CloneIT} does the whole programs. */
class ManualIT {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "docs/reference/scheduler.md, 0, missedTicks=",
        "docs/reference/ports.md, 0, 123#AABB",
        "docs/guides/can-fd.md, 0, 123##10000000000000000000000AB",
        "docs/guides/garbage.md, 0, trip.count makes garbage: 24 bytes a call",
        "docs/guides/several-boards.md, 0, can0 202#02",
        "docs/reference/synchronization.md, 0, LOCKED",
        "docs/guides/own-inverter.md, 0, ''"
    })
    void aSnippetRuns(String page, int block, String printed) throws Exception {
        String imports = Stream.of(
                        "scheduler", "realtime", "can", "module", "sync", "sim", "driver.spi", "driver.mcp2515")
                .map(name -> "import io.canticle." + name + ".*;\n")
                .collect(Collectors.joining());
        String code = Manual.blocks(page, "java").get(block);
        Files.writeString(
                folder.resolve("Snippet.java"),
                code.contains("void main()") ? code : imports + "void main() {\n" + code + "}\n");

        assertThat(Program.output(
                        folder,
                        System.getProperty("java.home") + "/bin/java",
                        "--enable-native-access=ALL-UNNAMED",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "Snippet.java"))
                .contains(printed);
    }
}
