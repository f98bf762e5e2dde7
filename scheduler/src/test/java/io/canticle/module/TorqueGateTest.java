package io.canticle.module;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TorqueGateTest {
    private static final double[] ODD = {
        Double.NaN,
        Double.POSITIVE_INFINITY,
        Double.NEGATIVE_INFINITY,
        Double.MAX_VALUE,
        -Double.MAX_VALUE,
        Double.MIN_VALUE,
        -0.0,
        100,
        -100,
        1e9
    };

    private final GateBench car = GateBench.ofMotors(2);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            40 | 40 | 40 | 40 | 40
            40 | 70 | 10 | 70 | 10
            40 | 10 | 20 | 10 | 20
            40 | 50 | -30 | 50 | -30
            -20 | -30 | -10 | -30 | -10
            100 | 100 | 100 | 100 | 100
            """)
    void whatStaysWithinTheDriversRequestPassesUnchangedAndUnreported(
            double driver, double left, double right, double toLeft, double toRight) {
        assertThat(car.ask(driver, left, right)).containsExactly(toLeft, toRight);
        assertThat(car.enabled).isTrue();
        assertThat(car.faults()).isEmpty();
        assertThat(car.bench.host().supervisor().wasTorqueCut()).isFalse();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            40 | 90 | 30 | 60 | 20
            0 | 15 | -15 | 0 | 0
            -20 | 15 | -10 | 0 | -10
            -20 | -60 | -20 | -30 | -10
            40 | 10 | -30 | 10 | -10
            10 | 60 | -60 | 20 | -20
            100 | 150 | 50 | 100 | 50
            -100 | -150 | -50 | -100 | -50
            40 | Infinity | 30 | 0 | 30
            40 | NaN | 30 | 0 | 30
            """)
    void anythingElseIsCutAndItsModuleNamed(double driver, double left, double right, double toLeft, double toRight) {
        assertThat(car.ask(driver, left, right)).containsExactly(new double[] {toLeft, toRight}, within(1e-9));
        assertThat(car.faults())
                .isNotEmpty()
                .allMatch(fault -> fault.endsWith("cut the torque that split asked for, in %"));
    }

    @Test
    void theTailOfAFilterIsCutWithoutAReport() {
        assertThat(car.ask(0, 1e-4, 1e-30)).containsExactly(0, 0);
        assertThat(car.faults()).isEmpty();
        assertThat(car.bench.host().supervisor().wasTorqueCut()).isTrue();
        assertThat(car.ask(0, 0.001, 0)).containsExactly(0, 0);
        assertThat(car.faults()).hasSize(1);
        car.ask(0, 0, 0);
        assertThat(car.bench.host().supervisor().wasTorqueCut()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"3, 40", "0, 0"})
    void itPublishesWhatItAllowsAndWhatItGives(double state, double percent) {
        GateBench car = GateBench.ofMotors(1);
        car.state = state;
        car.ask(40, 70);
        GatedMotor motor = car.bench.host().modules().getLast().motors().getFirst();
        assertThat(car.bench.host().values())
                .filteredOn(value -> value.name().contains("gate_"))
                .hasSize(2)
                .allSatisfy(value -> {
                    assertThat(value.get()).isEqualTo(percent);
                    assertThat(motor.toString()).contains(value.name());
                });
    }

    @Test
    void motorsCountByTheirTorque() {
        GateBench unequal = new GateBench(new double[] {300, 100}, 1, 1);
        assertThat(unequal.ask(25, 0, 100)).containsExactly(0, 100);
        assertThat(unequal.ask(30, 100, 0)).containsExactly(new double[] {40, 0}, within(1e-9));
        assertThat(new GateBench(new double[] {300, 0}, 1, 1).ask(25, 0, 100)).containsExactly(0, 50);
    }

    @ParameterizedTest
    @CsvSource({"100, 0", "101, -20", "-500, 0", "NaN, 0"})
    void aMotorBrakesOnlyWhileItIsKnownToTurnForwards(double rpm, double given) {
        car.rpm[0] = rpm;
        car.ask(-20, -20, -20);
        assertThat(car.ticks(60)).containsExactly(given, -20);
        assertThat(car.faults()).hasSize(given == 0 ? 1 : 0).allMatch(fault -> fault.contains("turn forwards"));
    }

    @Test
    void aMotorThatStandsMayDriveAndIsNotReportedAtZero() {
        Arrays.fill(car.rpm, 0);
        assertThat(car.ask(20, 20, 0)).containsExactly(20, 0);
        assertThat(car.faults()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "10, 50, 10",
        "-10, -50, -10",
        "10, -50, 0",
        "-10, 50, 0",
        "NaN, 50, 0",
        "50, NaN, 0",
        "Infinity, Infinity, 0",
        "500, 500, 100"
    })
    void aDriveThatAsksForMoreThanThePedalsIsHeldToThem(double pedals, double drive, double given) {
        car.pedals = pedals;
        car.drive = drive;
        Arrays.fill(car.asked, drive < 0 ? -100 : 100);
        assertThat(car.ticks(2)).containsOnly(given);
    }

    @ParameterizedTest
    @ValueSource(doubles = {50, -50})
    void aDriveMayBeOneTickBehindThePedalsAndNoMore(double before) {
        car.ask(before, before, before);
        car.pedals = 0;
        assertThat(car.ticks(1)).containsOnly(before);
        assertThat(car.ticks(1)).containsOnly(0);
    }

    @ParameterizedTest
    @CsvSource({"2, 3", "3, 2", "NaN, 3", "3, NaN", "4, 3", "0, 7"})
    void bothTheDriveAndTheNamedModuleMustBeInDrive(double state, double askedState) {
        car.state = state;
        car.askedState = askedState;
        assertThat(car.ask(50, 50, 50)).containsOnly(0);
        assertThat(car.enabled).isFalse();
        assertThat(car.faults()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"42, 3, false", "42.1, 3, true", "NaN, 3, true", "0, 0, true"})
    void aCutOfOverTwoPointsForHalfASecondEndsTheDrive(double asked, double state, boolean ends) {
        car.ask(40, 40, 40);
        car.state = state;
        Arrays.fill(car.asked, asked);
        car.ticks(50);
        assertThat(car.blocks("keeps asking")).isFalse();
        car.ticks(1);
        assertThat(car.blocks("inverter0: split keeps asking")).isEqualTo(ends);
    }

    @Test
    void aMotorThatIsCutForTheExcessOfAnotherIsNotBlamed() {
        car.ask(40, 40, 65);
        car.ticks(51);
        assertThat(car.faults())
                .anyMatch(fault -> fault.contains("split keeps asking"))
                .noneMatch(fault -> fault.contains("split.m0"));
    }

    @Test
    void afterAnInterlockThereIsNoTorqueUntilTheDriveHasBeenOff() {
        car.blocked = true;
        assertThat(car.ask(50, 50, 50)).containsOnly(0);
        assertThat(car.blocks("until the drive")).isFalse();
        car.blocked = false;
        assertThat(car.ticks(1)).containsOnly(0);
        assertThat(car.enabled).isFalse();
        assertThat(car.blocks("until the drive")).isTrue();
        assertThat(car.faults()).contains("inverter0: gives no torque until the drive has been switched off");
        car.state = 2;
        car.ticks(1);
        car.state = 3;
        assertThat(car.ticks(1)).containsOnly(50);
    }

    @Test
    void noMotorPullsUntilEveryInverterIsReady() {
        car.ready = false;
        assertThat(car.ask(50, 50, 50)).containsOnly(0);
        assertThat(car.enabled).isTrue();
        car.ready = true;
        assertThat(car.ticks(1)).containsOnly(50);
    }

    @ParameterizedTest
    @ValueSource(doubles = {50, -50})
    void torqueThatMovesToAnotherMotorLeavesTheFirstBeforeItArrives(double driver) {
        car.ask(driver, driver / 2, 3 * driver / 2);
        car.asked[0] = 2 * driver;
        car.asked[1] = 0;
        assertThat(car.ticks(1)).containsExactly(driver / 2, 0);
        assertThat(car.ticks(1)).containsExactly(2 * driver, 0);
        assertThat(car.faults()).isEmpty();
    }

    @Test
    void aMotorThatWasHeldBackLeavesTheRestToTheOthers() {
        car.ask(50, 10, 90);
        car.asked[0] = 60;
        car.asked[1] = 40;
        assertThat(car.ticks(1)).containsExactly(new double[] {10, 40}, within(1e-9));
    }

    @Test
    void aCutFromTheFirstTickIsTimedFromTheStart() {
        car.state = 0;
        car.ticks(50);
        assertThat(car.blocks("keeps asking")).isFalse();
        car.ticks(1);
        assertThat(car.blocks("keeps asking")).isTrue();
    }

    @Test
    void torqueFramesThatDoNotLeaveBlockDrivingUntilTheyDo() {
        car.ask(50, 50, 50);
        car.bench.bus().setJammed(true);
        car.ticks(6);
        assertThat(car.faults()).isEmpty();
        assertThat(car.ticks(1)).containsOnly(0);
        car.state = 0;
        car.askedState = 0;
        car.ticks(5);
        assertThat(car.blocks("can0: torque frames are not leaving")).isTrue();
        car.bench.bus().setJammed(false);
        car.ticks(3);
        assertThat(car.blocks("not leaving")).isFalse();
    }

    @Test
    void outsideDriveTheyNeedNotLeave() {
        car.state = 1;
        car.askedState = 1;
        car.ticks(1);
        car.bench.bus().setJammed(true);
        car.ticks(20);
        assertThat(car.faults()).isEmpty();
    }

    /** The splitter changes all that it asks for on every tick, and the motors are commanded at different times. */
    @Test
    void aModuleThatPublishesAnythingAtAllNeverGetsPast() {
        int withTorque = 0;
        for (int seed = 0; seed < 60; seed++) {
            Random random = new Random(seed);
            double[] fullNm = random.doubles(1 + random.nextInt(4), 10, 300).toArray();
            GateBench rig =
                    new GateBench(fullNm, random.ints(fullNm.length, 1, 3).toArray());
            double driver = List.of(0.0, 100.0, 200 * random.nextDouble() - 100, 100 * random.nextDouble())
                    .get(seed % 4);
            rig.pedals = driver;
            rig.drive = driver;
            List<String> problems = new ArrayList<>();
            double allNm = Arrays.stream(fullNm).sum();
            rig.onCommand = () -> {
                double most = 0;
                double driving = 0;
                double braking = 0;
                for (int i = 0; i < fullNm.length; i++) {
                    most = Math.max(most, Math.abs(rig.given[i]));
                    driving += Math.max(rig.given[i], 0) * fullNm[i] / allNm;
                    braking += Math.max(-rig.given[i], 0) * fullNm[i] / allNm;
                }
                if (!(driving <= Math.max(driver, 0) + 1e-6 && braking <= Math.abs(driver) + 1e-6) || most > 100) {
                    problems.add(driver + " gave " + Arrays.toString(rig.given));
                }
            };
            for (int tick = 0; tick < 40; tick++) {
                Arrays.setAll(
                        rig.asked,
                        _ -> random.nextInt(3) == 0
                                ? ODD[random.nextInt(ODD.length)]
                                : 300 * random.nextDouble() - 150);
                rig.askedState = random.nextInt(10) == 0 ? ODD[random.nextInt(ODD.length)] : 3;
                withTorque += Arrays.stream(rig.ticks(1)).anyMatch(one -> one != 0) ? 1 : 0;
            }
            assertThat(problems).as("seed %d", seed).isEmpty();
            rig.state = 0;
            assertThat(rig.ticks(2)).containsOnly(0);
        }
        assertThat(withTorque).isGreaterThan(800);
    }
}
