package io.canticle.car.inverters;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.car.testing.ExampleCar;
import io.canticle.module.VehicleModule;
import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A copy of the Cascadia's module, built outside the project against the library alone, beside the built-in one. */
class OwnCascadiaTest {
    private static final String SECOND = "[modules.left]\nKIND\nbus = 'motor'\nmax_torque = '90 Nm'\n";

    @TempDir
    static Path built;

    @TempDir
    Path folder;

    @BeforeAll
    static void buildTheCopy() throws IOException, URISyntaxException {
        List<String> libraries = new ArrayList<>();
        for (Class<?> type :
                List.of(VehicleModule.class, Nullable.class, NanoClock.class, CanIgnoreReturnValue.class)) {
            libraries.add(Path.of(type.getProtectionDomain()
                            .getCodeSource()
                            .getLocation()
                            .toURI())
                    .toString());
        }
        List<String> arguments =
                new ArrayList<>(List.of("-proc:none", "-cp", String.join(":", libraries), "-d", built + "/classes"));
        for (String name : List.of(
                "inverters/Cascadia",
                "inverters/CascadiaFaults",
                "inverters/CascadiaParameters",
                "inverters/CascadiaStates",
                "inverters/StatusFrames",
                "messages/NeededValues")) {
            Path source = Path.of("../car/src/main/java/io/canticle/car", name + ".java");
            String text = Files.readString(source)
                    .replaceFirst("package .*", "package team;")
                    .replaceAll("import io.canticle.car.*", "");
            arguments.add(
                    Files.writeString(built.resolve(source.getFileName()), text).toString());
        }
        assertThat(ToolProvider.findFirst("javac")
                        .orElseThrow()
                        .run(System.out, System.err, arguments.toArray(String[]::new)))
                .isZero();
        assertThat(ToolProvider.findFirst("jar")
                        .orElseThrow()
                        .run(System.out, System.err, "cf", built + "/team.jar", "-C", built + "/classes", "."))
                .isZero();
    }

    private String plan(String kind, String regex, String changed) {
        ExampleCar car = new ExampleCar(folder, "cascadia")
                .with(
                        regex,
                        changed.replace("SECOND", SECOND).replace('~', '\n').replace("KIND", kind))
                .with("kind = \"cascadia\"", kind);
        return Vcu.run("plan", car.file()).err().replaceAll("car.toml:\\d+", "");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            \\[modules.limiter] | SECONDbase_id = 0x100~$0 | give the full_torque of all
            \\[modules.limiter] | SECONDbase_id = 0x100~$0~full_torque = '320 Nm' | give the battery's
            \\[modules.limiter] | SECONDbase_id = 0xB0~$0 | keep this 0x30 or more
            \\[modules.limiter] | $0~full_torque = '200 Nm' | the motors give 230 Nm together
            base_id | torques = ['bms.voltage']~$0 | must be in %
            """)
    void itGetsTheSameChecks(String regex, String changed, String cause) {
        assertThat(plan("jar = '" + built + "/team.jar'\nclass = 'team.Cascadia'", regex, changed))
                .contains(cause)
                .isEqualTo(plan("kind = 'cascadia'", regex, changed));
    }

    @Test
    void withTheBuiltInDeviceItIsJudgedByEveryRuleThatTheBuiltInOneIs() {
        String builtIn = judged(new ExampleCar(folder, "cascadia"));
        assertThat(judged(new ExampleCar(folder, "cascadia")
                        .with(
                                "kind = \"cascadia\"",
                                "jar = '" + built + "/team.jar'\nclass = 'team.Cascadia'\nsimulated_as = 'cascadia'")))
                .isEqualTo(builtIn)
                .doesNotContain("cannot be read");
    }

    private static String judged(ExampleCar car) {
        return Vcu.run("test", "examples/rules/lost-inverter.toml", "examples/rules/power.toml", "--board", car.file())
                .assertStatus(0)
                .out();
    }

    /** An old VCU reads no parameters, so a log of the team's car has no replies. */
    @Test
    void itGetsTheSameVerdictOnALog() throws IOException {
        Path log = folder.resolve("car.log");
        Vcu.run("run", new ExampleCar(folder, "cascadia").file(), "--virtual-time", "--duration", "2s", "--log", log)
                .assertStatus(0);
        Files.write(
                log,
                Files.readAllLines(log).stream()
                        .filter(line -> !line.matches(".* 0C[12]#.*"))
                        .toList());
        ExampleCar own = new ExampleCar(folder, "cascadia")
                .with("kind = \"cascadia\"", "jar = '" + built + "/team.jar'\nclass = 'team.Cascadia'");
        assertThat(Vcu.run("check", own.file(), "--log", log).assertStatus(0).out())
                .contains("the device sends that only when it is asked");
    }
}
