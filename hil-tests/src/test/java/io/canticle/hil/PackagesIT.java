package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the build makes, used as a stranger would. */
class PackagesIT {
    private static final String VERSION = System.getProperty("canticle.version");
    private static final Path DIST = Program.ROOT.resolve("dist/target");

    @TempDir
    Path folder;

    private Path home;
    private Path vcu;

    @BeforeEach
    void unpackBehindALink() throws Exception {
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
        Path parent = Files.createDirectory(folder.resolve("my tools"));
        Program.output(parent, "tar", "xf", DIST.resolve("canticle-" + VERSION + ".tar.gz"));
        home = parent.resolve("canticle-" + VERSION);
        vcu = Files.createSymbolicLink(folder.resolve("vcu"), folder.relativize(home.resolve("bin/vcu")));
    }

    @Test
    void theArchiveRunsForAnOrdinaryUserWhoCannotWriteToIt() throws Exception {
        Path dbc = home.resolve("examples/bench.dbc");

        assertThat(Program.outputUnprivileged(folder, vcu, "--version")).isEqualTo("vcu " + VERSION + "\n");
        assertThat(Program.outputUnprivileged(folder, vcu, "run", "--virtual-time"))
                .contains("1,000 of 10 ms");
        assertThat(Program.outputUnprivileged(folder, vcu, "run", "--dbc", dbc, "--duration", "0s"))
                .contains(" 0 bytes allocated");
        assertThat(Program.outputUnprivileged(folder, vcu, "bench", "--print-budgets"))
                .contains("p50");
    }

    @Test
    void aNameThatIsNotAsciiOpensUnderTheCLocale() throws Exception {
        String script = "name=$(printf 'Pr\\303\\274fstand.dbc'); cp \"$1\" $name; LC_ALL=C ./vcu run --dbc $name"
                + " --virtual-time; rm $name";

        assertThat(Program.output(folder, "sh", "-ec", script, "sh", Program.EXAMPLE))
                .startsWith("Pr\u00FCfstand.dbc: 10 s");
    }

    @Test
    void everyLibraryHasItsLicenceNamed() throws Exception {
        assertThat(Files.readAllLines(home.resolve("THIRD-PARTY.txt")).stream()
                        .map(line -> line.split(" ", -1)[0])
                        .filter(name -> name.endsWith(".jar")))
                .containsExactlyInAnyOrder(
                        home.resolve("lib").toFile().list((_, name) -> name.matches("(?!canticle-).*\\.jar")));
    }

    @ParameterizedTest
    @CsvSource({"pl, plan", "run --virt, --virtual-time", "bench --print, --print-budgets"})
    void bashCompletes(String typed, String expected) throws Exception {
        String script = "source <(./vcu completion); COMP_LINE=\"vcu $1\"; COMP_WORDS=($COMP_LINE);"
                + " COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); $(complete -p vcu | grep -o '_complete_\\w*');"
                + " echo $COMPREPLY";

        assertThat(Program.output(folder, "bash", "-c", script, "bash", typed)).isEqualTo(expected + "\n");
    }

    @Test
    void theDebianPackageInstallsUpgradesAndPurges() throws Exception {
        assumeTrue(Program.isRoot(), "dpkg needs root, even in an overlay");
        Peers.program("systemd-analyze", "systemd");
        Path deb = DIST.resolve("canticle_" + VERSION + "_all.deb");

        assertThat(Program.output(folder, "unshare", "--mount", "sh", Peers.resource("install-package"), deb))
                .containsPattern("uid=[1-9]\\d*\\(canticle\\).*\\(gpio\\)")
                .contains("1,000 of 10 ms", "Purging");
    }

    @ParameterizedTest
    @CsvSource({"sources, java", "javadoc, html"})
    void theLibraryComesWithSourcesAndJavadoc(String kind, String ending) throws IOException {
        Path jar = Program.ROOT.resolve("scheduler/target/canticle-scheduler-" + VERSION + "-" + kind + ".jar");
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            assertThat(zip.stream().map(ZipEntry::getName)).contains("io/canticle/scheduler/Scheduler." + ending);
        }
    }
}
