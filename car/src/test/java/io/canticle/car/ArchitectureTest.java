package io.canticle.car;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import io.canticle.Internal;
import io.canticle.driver.slcan.SlcanPort;
import io.canticle.driver.socketcan.SocketCanPort;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String ROOT = "io.canticle.car";
    private static final JavaClasses CAR = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages(ROOT);

    /**
     * Each package may use only those in the rows below its own. So nothing that runs in a vehicle uses the simulator.
     */
    private static final List<List<String>> ROWS = List.of(
            List.of("scenario", "search"),
            List.of("safety"),
            List.of("sim"),
            List.of("board", "devices"),
            List.of("config"),
            List.of("inverters", "batteries", "signals", "ports"),
            List.of("controls"),
            List.of("messages"),
            List.of("support"));

    @Test
    void dependenciesPointDown() {
        assertThat(CAR.getPackage(ROOT).getSubpackages())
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
                        .check(CAR);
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
                .check(CAR);
    }

    @Test
    void onlyTheListsOfKindsKnowAnInverterOrABmsByName() {
        noClasses()
                .that()
                .resideOutsideOfPackages(ROOT + ".inverters", ROOT + ".batteries", ROOT + ".devices")
                .and()
                .haveNameNotMatching(".*\\.(Kind|SimulatedBoard)")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(ROOT + ".*(Bamocar|Cascadia|Amk|Kclear).*")
                .check(CAR);
    }

    @Test
    void theMonitorSharesNoCodeWithTheModulesOrTheGate() {
        noClasses()
                .that()
                .resideInAPackage(ROOT + ".safety")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(".*\\.(controls|inverters|batteries|signals|messages)\\..*"
                        + "|.*\\.(TorqueGate|GateWiring|TorqueWatch).*")
                .check(CAR);
        noClasses()
                .that()
                .resideInAPackage(ROOT + ".devices")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(".*\\.(controls|inverters|batteries|signals)\\..*"
                        + "|.*\\.(TorqueGate|ReceivedMessage|StatusReceiver).*")
                .check(CAR);
    }

    @Test
    void onlyTheListOfPortsOpensAnAdapter() {
        noClasses()
                .that()
                .doNotHaveSimpleName("PortKind")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(SocketCanPort.class, SlcanPort.class)
                .check(CAR);
    }

    @Test
    void builtInModulesUseOnlyThePublicApiAndVersion1sHooks() {
        List<String> hooks = List.of("isVersion1", "warnInVersion1", "refuseUnsafe");
        assertThat(CAR.stream()
                        .filter(type ->
                                type.getPackageName().matches(".*\\.(controls|inverters|batteries|signals|messages)"))
                        .flatMap(type -> type.getAccessesFromSelf().stream())
                        .filter(access -> isInternal(access.getTargetOwner())
                                || access.getTarget()
                                        .resolveMember()
                                        .filter(member -> member.isAnnotatedWith(Internal.class))
                                        .isPresent())
                        .map(access -> access.getTarget().getName())
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(hooks);
    }

    private static boolean isInternal(JavaClass type) {
        Class<?> loaded = type.getBaseComponentType().reflect();
        return loaded.isAnnotationPresent(Internal.class)
                || (loaded.getPackage() != null && loaded.getPackage().isAnnotationPresent(Internal.class));
    }
}
