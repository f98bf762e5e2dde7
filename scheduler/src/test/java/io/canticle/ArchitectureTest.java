package io.canticle;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.canticle.can.CanFrame;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses LIBRARY = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("io.canticle");

    /** Each package may use only those in the rows above its own. Nothing uses the simulator, so it comes last. */
    private static final List<List<String>> LAYERS = List.of(
            List.of("scheduler", "linux", "text"),
            List.of("realtime"),
            List.of("can"),
            List.of("driver", "dbc"),
            List.of("analysis"),
            List.of("module", "sync"),
            List.of("service", "inspect"),
            List.of("sim"),
            List.of("board"));

    @Test
    void dependenciesPointOneWay() {
        List<String> notYetAllowed =
                LAYERS.stream().flatMap(List::stream).collect(Collectors.toCollection(ArrayList::new));
        assertThat(LIBRARY.getPackage("io.canticle").getSubpackages())
                .extracting(found -> found.getRelativeName())
                .containsExactlyInAnyOrderElementsOf(notYetAllowed);
        for (List<String> layer : LAYERS) {
            for (String name : layer) {
                String[] forbidden = notYetAllowed.stream()
                        .filter(other -> !other.equals(name))
                        .map(other -> "io.canticle." + other + "..")
                        .toArray(String[]::new);
                noClasses()
                        .that()
                        .resideInAPackage("io.canticle." + name + "..")
                        .should()
                        .dependOnClassesThat()
                        .resideInAnyPackage(forbidden)
                        .check(LIBRARY);
            }
            notYetAllowed.removeAll(layer);
        }
        slices().matching("io.canticle.(**)").should().beFreeOfCycles().check(LIBRARY);
    }

    @Test
    void onlyLinuxMakesNativeCalls() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.canticle.linux")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("java.lang.foreign")
                .check(LIBRARY);
    }

    @Test
    void theSchedulerHasNoThreadsLocksOrFiles() {
        noClasses()
                .that()
                .resideInAPackage("io.canticle.scheduler")
                .and()
                // It only asks which thread is calling.
                .doNotHaveSimpleName("Owner")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.io..", "java.nio..", "java.util.concurrent.locks")
                .orShould()
                .dependOnClassesThat()
                .areAssignableTo(Thread.class)
                .check(LIBRARY);
    }

    @Test
    void theSimulatorSharesNoCodeWithTheChipDriver() {
        noClasses()
                .that()
                .resideInAPackage("io.canticle.sim")
                .and()
                .doNotHaveSimpleName("ModuleBench")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.canticle.driver.mcp2515")
                .orShould()
                .callMethod(CanFrame.class, "rank")
                .check(LIBRARY);
    }

    @Test
    void nothingReadsTheWallClock() {
        noClasses()
                .should()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(Instant.class, java.time.Clock.class, java.util.Date.class)
                .check(LIBRARY);
    }
}
