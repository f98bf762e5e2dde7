package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the build makes, used as a stranger would. */
@Tag("full")
class PackagesIT {
    static final String VERSION = System.getProperty("canticle.version");
    static final Path DIST = Program.ROOT.resolve("dist/target");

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
                .containsExactlyInAnyOrderElementsOf(Stream.of("lib", "lib/bench")
                        .flatMap(lib -> Stream.of(home.resolve(lib).toFile().list()))
                        .filter(name -> name.matches("(?!canticle-).*\\.jar"))
                        .toList());
    }

    @Test
    void onlyBenchHasChronicleInTheArchiveAndTheCheckout() throws Exception {
        assertOnlyBenchHasChronicle(vcu);
        assertOnlyBenchHasChronicle(Program.ROOT.resolve("vcu"));
    }

    @Test
    void onlyBenchHasChronicleInTheDebianPackage() throws Exception {
        Path deb = DIST.resolve("canticle_" + VERSION + "_all.deb");
        Program.output(folder, Peers.program("dpkg-deb", "dpkg"), "--extract", deb, "root");

        assertOnlyBenchHasChronicle(folder.resolve("root/usr/bin/vcu"));
    }

    private void assertOnlyBenchHasChronicle(Path launcher) throws Exception {
        assertThat(jarsOnTheClassPath(launcher, "run", "--duration", "0s"))
                .contains("canticle-vcu.jar")
                .noneMatch(name -> name.matches("(chronicle|jmh).*"));
        assertThat(jarsOnTheClassPath(launcher, "bench", "--print-budgets")).contains("chronicle-core.jar");
    }

    /** As the JVM itself reports them, with wildcards expanded. */
    private List<String> jarsOnTheClassPath(Object... command) throws Exception {
        Map<String, String> environment = Map.of("CANTICLE_JAVA_OPTS", "-XshowSettings:properties");
        try (Program program = new Program(folder, environment, List.of(command))) {
            return program.finish(0)
                    .err()
                    .lines()
                    .filter(line -> line.endsWith(".jar"))
                    .map(line -> line.substring(line.lastIndexOf('/') + 1))
                    .toList();
        }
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

    @Test
    void theLibraryIsAModuleThatExportsAllButItsInternalPackages() {
        ModuleDescriptor module = ModuleFinder.of(home.resolve("lib/canticle-scheduler.jar"))
                .find("io.canticle")
                .orElseThrow()
                .descriptor();
        Set<String> hidden = new HashSet<>(module.packages());
        module.exports().forEach(exported -> hidden.remove(exported.source()));

        assertThat(hidden).containsExactlyInAnyOrder("io.canticle.inspect", "io.canticle.linux", "io.canticle.service");
    }

    @Test
    void theReadmesExampleRunsWithTheLibraryOnTheModulePath() throws Exception {
        Files.writeString(
                folder.resolve("Example.java"),
                Manual.blocks("README.md", "java").getFirst());
        String modules = Stream.of(
                        "canticle-scheduler", "agrona", "HdrHistogram", "jspecify", "error_prone_annotations")
                .map(name -> home.resolve("lib/" + name + ".jar").toString())
                .collect(Collectors.joining(":"));

        assertThat(Program.output(
                        folder,
                        System.getProperty("java.home") + "/bin/java",
                        "--module-path=" + modules,
                        "--add-modules=io.canticle",
                        "--enable-native-access=io.canticle",
                        "Example.java"))
                .contains("can0 201#2A", "can1 300#AABB");
    }

    @ParameterizedTest
    @CsvSource({
        "scheduler, scheduler/Scheduler",
        "port-contract, contract/PortContract",
        "car, vcu/test/Scenario",
        "vcu, vcu/cli/Main"
    })
    void theRepositoryHasEachJarWithSourcesAndJavadoc(String name, String type) throws IOException {
        String artifact = "canticle-" + name;
        String base =
                home.resolve("repository/io/canticle/" + artifact + "/" + VERSION) + "/" + artifact + "-" + VERSION;
        assertThat(Path.of(base + ".pom")).isRegularFile();
        for (Map.Entry<String, String> kind :
                Map.of("", ".class", "-sources", ".java", "-javadoc", ".html").entrySet()) {
            try (ZipFile zip = new ZipFile(base + kind.getKey() + ".jar")) {
                assertThat(zip.stream().map(ZipEntry::getName)).contains("io/canticle/" + type + kind.getValue());
            }
        }
    }
}
