package io.canticle.module;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.canticle.can.CanFrame;
import io.canticle.sim.ModuleBench;
import io.canticle.text.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The checks across modules, on a host that no configuration has built. */
class RolesTest {
    private final ModuleBench bench = new ModuleBench();
    private final List<String> warnings = new ArrayList<>();

    private void add(String name, VehicleModule module) {
        add(name, Map.of(), module);
    }

    private void add(String name, Map<String, ?> values, VehicleModule module) {
        bench.add(name, module, GateBench.settings(values, warnings));
    }

    private static VehicleModule publishing(Role role, String... names) {
        return context -> {
            context.role(role);
            Stream.of(names).forEach(name -> context.publish(name, name.equals("volts") ? "V" : "", context.tick()));
        };
    }

    private void addPedalsAndDrive() {
        add("pedals", publishing(Role.PEDALS, "accelerator", "brake", "torque"));
        add("drive", publishing(Role.DRIVE, "state", "torque", "volts"));
    }

    private static void inverter(ModuleContext context) {
        context.inverter().motor(context.publish("speed", "rpm", context.tick()), 100);
    }

    private void assertRefused(String cause) {
        assertThatThrownBy(bench::host).isInstanceOf(InputException.class).hasMessageContaining(cause);
    }

    private void assertWarned(String words) {
        bench.host();
        assertThat(warnings).singleElement().asString().contains(words);
    }

    @Test
    void aWholeCarDrawsNoWarningAndItsPartsAreCritical() {
        addPedalsAndDrive();
        add("inverter", RolesTest::inverter);
        List<Peer> peers = new ArrayList<>();
        add("onlooker", context -> context.onceSetUp(peers::addAll));
        bench.host();
        assertThat(warnings).isEmpty();
        assertThat(peers)
                .extracting(Peer::role, Peer::critical, Peer::fullTorqueNm)
                .containsExactly(
                        tuple(Role.PEDALS, true, 0.0),
                        tuple(Role.DRIVE, true, 0.0),
                        tuple(Role.INVERTER, true, 100.0),
                        tuple(Role.OTHER, false, 0.0));
        assertThat(peers.get(2).reads()).containsOnly("drive.state", "drive.torque");
    }

    @Test
    void aRoleNeedsItsValues() {
        add("bms", publishing(Role.BATTERY));
        assertRefused("must publish high_voltage");
    }

    @Test
    void anInverterWithNoDriveIsWarnedOf() {
        add("drive", publishing(Role.OTHER, "state", "torque"));
        add("inverter", RolesTest::inverter);
        assertWarned("no module is the drive");
    }

    @Test
    void aDriveWithNoCheckedPedalsIsWarnedOf() {
        add("drive", publishing(Role.DRIVE, "state", "torque"));
        add("inverter", RolesTest::inverter);
        assertWarned("no pedal rule applies");
    }

    @Test
    void aDriveWithNoInverterIsWarnedOf() {
        addPedalsAndDrive();
        assertWarned("no module of this board is an inverter");
    }

    @Test
    void torqueFramesOfAnotherModuleAreWarnedOf() {
        addPedalsAndDrive();
        add("inverter", RolesTest::inverter);
        add(
                "second",
                context -> context.bus()
                        .outbox("torque", new CanFrame().standard(1))
                        .commandsTorque());
        assertWarned("its torque goes round the gate");
    }

    @ParameterizedTest
    @CsvSource({"drive.torque drive.torque, one value for each motor", "drive.volts, must be in %"})
    void wrongTorquesAreRefused(String names, String cause) {
        addPedalsAndDrive();
        add("inverter", Map.of("torques", List.of(names.split(" ", -1))), RolesTest::inverter);
        assertRefused(cause);
    }

    @Test
    void anInverterMustNotObeyAnotherBoard() {
        add("drive", context -> {
            publishing(Role.REMOTE, "state", "torque").init(context);
            context.critical();
        });
        add("inverter", RolesTest::inverter);
        assertRefused("on one board");
    }

    @Test
    void oneInvertersCommandMustNotBeAnothersStatus() {
        addPedalsAndDrive();
        for (int id : List.of(1, 2)) {
            add("inverter" + id, context -> {
                inverter(context);
                context.bus().outbox("torque", new CanFrame().standard(id)).commandsTorque();
                context.bus().expect("status", new CanFrame().standard(id + 1), context.tick());
            });
        }
        assertRefused("id 0x002 commands torque");
    }
}
