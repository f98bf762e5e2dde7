package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The guide "Your own car", word for word, in an empty folder with the Debian package's program. */
@Tag("full")
class YourCarIT {
    private static final String PAGE = "docs/guides/your-car.md";

    @TempDir
    Path folder;

    private final Map<String, String> environment = new HashMap<>();

    private String shell(Path in, String script) throws Exception {
        try (Program shell = new Program(in, environment, List.of("sh", "-ec", script))) {
            return shell.finish(0).out() + shell.err();
        }
    }

    @Test
    void theGuideEndsInPassingScenarios() throws Exception {
        environment.putAll(LocalRepository.create(folder.resolve("repository")));
        environment.put("PATH", folder.resolve("root/usr/bin") + ":" + System.getenv("PATH"));
        Program.output(
                folder,
                Peers.program("dpkg-deb", "dpkg"),
                "--extract",
                PackagesIT.DIST.resolve("canticle_" + PackagesIT.VERSION + "_all.deb"),
                "root");
        Path empty = Files.createDirectory(folder.resolve("our team"));
        List<String> commands = Manual.blocks(PAGE, "sh");
        assertThat(shell(empty, commands.getFirst())).contains("drive: drive", "18 passed, 0 failed");

        Path project = empty.resolve("my-car");
        for (String block : Manual.blocks(PAGE, "toml")) {
            String table = block.lines().findFirst().orElseThrow();

            String config = Files.readString(project.resolve("car.toml"));
            assertThat(config).contains(table);
            Files.writeString(
                    project.resolve("car.toml"),
                    config.replaceFirst("(?s)" + Pattern.quote(table) + ".*?\n\n", block + "\n"));
        }
        assertThat(shell(project, commands.get(1))).contains("18 passed, 0 failed", "meets its deadline");

        assertThat(shell(empty, commands.get(2))).contains("18 passed, 0 failed");
        assertThat(empty.resolve("with-java/target/surefire-reports/TractionControlTest.txt"))
                .content()
                .contains("Tests run: 1, Failures: 0");
        assertThat(empty.resolve("with-java/target/surefire-reports/ScenariosTest.txt"))
                .content()
                .contains("Tests run: 18, Failures: 0");
    }
}
