package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Canticle as an ordinary Maven dependency, from the archive, on a machine where it was never built. */
@Tag("full")
class TeamProjectIT {
    @TempDir
    Path folder;

    private Map<String, String> environment;

    @BeforeEach
    void unpack() throws Exception {
        environment = LocalRepository.create(folder.resolve("m2"));
        Program.output(folder, "tar", "xf", PackagesIT.DIST.resolve("canticle-" + PackagesIT.VERSION + ".tar.gz"));
        Files.move(folder.resolve("canticle-" + PackagesIT.VERSION), folder.resolve("canticle"));
    }

    private String shell(Path in, String script) throws Exception {
        try (Program shell = new Program(in, environment, List.of("sh", "-ec", script))) {
            return shell.finish(0).out() + shell.err();
        }
    }

    @Test
    void aTeammateRunsTheScenariosFromTheTeamsGitRepositoryAlone() throws Exception {
        Peers.program("git", "git");
        shell(folder, """
                git init -q first
                printf '*.jar\\ntarget/\\n' >first/.gitignore
                canticle/bin/vcu new first --java
                git -C first add .
                git -C first -c user.name=Team -c user.email=team@example.org commit -qm Start
                git clone -q -c core.autocrlf=true first 'team mate'
                rm -r canticle first
                """);
        Path project = folder.resolve("team mate");
        assertThat(project.resolve("pom.xml")).content().doesNotContain("system", folder.toString());
        assertThat(shell(project, "JAVA25_HOME=$JAVA_HOME JAVA_HOME= mvn -B --strict-checksums package"))
                .contains("Tests run: 19, Failures: 0, Errors: 0")
                .doesNotContain("[WARNING]");

        // The scenarios judge the module as it is now, and not the jar that was built before.
        Path module = project.resolve("src/main/java/TractionControl.java");
        Files.writeString(module, Files.readString(module).replace("limit.set(100 *", "limit.set(0 *"));
        assertThat(shell(project, "! mvn -B test -Dtest=ScenariosTest"))
                .containsPattern("Tests run: 18, Failures: [1-9]");
    }

    @Test
    void theManualsPomTakesTheProgramAndTheContractFromTheArchive() throws Exception {
        Path project = folder.resolve("fan");
        shell(folder, "canticle/bin/vcu new fan; mkdir -p fan/src/test/java");
        List<String> xml = Manual.blocks("docs/guides/library.md", "xml");
        String car = Manual.blocks("docs/guides/testing.md", "xml").getFirst();
        String dependencies =
                car.replace("canticle-car", "canticle-vcu") + car.replace("canticle-car", "canticle-port-contract");
        String repositories = xml.get(1).replace("/usr/lib/canticle", folder + "/canticle");
        Files.writeString(
                project.resolve("pom.xml"),
                xml.getFirst().replace("</dependencies>", dependencies + "</dependencies>" + repositories));
        Files.writeString(
                project.resolve("src/test/java/ScenariosTest.java"),
                Manual.blocks("docs/guides/testing.md", "java").getFirst());

        assertThat(shell(project, "mvn -B --strict-checksums test")).contains("Tests run: 18, Failures: 0, Errors: 0");
    }
}
