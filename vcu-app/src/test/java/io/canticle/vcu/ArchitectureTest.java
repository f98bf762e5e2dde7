package io.canticle.vcu;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import io.canticle.can.CanPort;
import io.canticle.car.board.Board;
import io.canticle.car.board.Boot;
import io.canticle.module.ModuleHost;
import io.canticle.scheduler.Scheduler;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String ROOT = "io.canticle.vcu";
    private static final JavaClasses PROGRAM = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages(ROOT);

    /** Each package may use only those in the rows below its own. */
    private static final List<List<String>> ROWS = List.of(
            List.of("cli"),
            List.of(
                    "run",
                    "suite",
                    "plan",
                    "check",
                    "decode",
                    "nodes",
                    "top",
                    "doctor",
                    "tune",
                    "selftest",
                    "project",
                    "watch",
                    "faults"),
            List.of("report", "monitor", "record", "logs"),
            List.of("feed"),
            List.of("html", "mcap", "formats", "machine"),
            List.of("support", "test"));

    @Test
    void dependenciesPointDown() {
        assertThat(PROGRAM.getPackage(ROOT).getSubpackages())
                .extracting(found -> found.getRelativeName())
                .containsExactlyInAnyOrderElementsOf(
                        ROWS.stream().flatMap(List::stream).toList());
        List<String> notBelow = new ArrayList<>();
        for (List<String> row : ROWS) {
            notBelow.addAll(row);
            for (String name : row) {
                noClasses()
                        .that()
                        .resideInAPackage(ROOT + "." + name)
                        .should()
                        .dependOnClassesThat()
                        .resideInAnyPackage(notBelow.stream()
                                .filter(other -> !other.equals(name))
                                .map(other -> ROOT + "." + other)
                                .toArray(String[]::new))
                        .check(PROGRAM);
            }
        }
    }

    @Test
    void noTwoFilesNeedEachOther() {
        slices().assignedFrom(new SliceAssignment() {
                    @Override
                    public SliceIdentifier getIdentifierOf(JavaClass type) {
                        return type.getName().startsWith(ROOT)
                                ? SliceIdentifier.of(type.getName().replaceFirst("\\$.*", ""))
                                : SliceIdentifier.ignore();
                    }

                    @Override
                    public String getDescription() {
                        return "source files";
                    }
                })
                .should()
                .beFreeOfCycles()
                .check(PROGRAM);
    }

    @Test
    void reportsReadTheResultAndNotTheRun() {
        noClasses()
                .that()
                .resideInAPackage(ROOT + ".report")
                .and()
                .doNotHaveSimpleName("ResultReader")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Board.class, Boot.class, ModuleHost.class, Scheduler.class, CanPort.class)
                .check(PROGRAM);
    }

    @Test
    void oneNameIsOneClass() {
        assertThat(new ClassFileImporter()
                                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                                .withImportOption(place -> !place.contains("-tests.jar"))
                                .importPackages("io.canticle")
                                .stream()
                                .filter(JavaClass::isTopLevelClass)
                                .map(JavaClass::getSimpleName)
                                .filter(name -> !name.endsWith("-info")))
                .contains("Scheduler", "Pedals", "Main")
                .doesNotHaveDuplicates();
    }
}
