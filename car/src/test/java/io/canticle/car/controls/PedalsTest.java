package io.canticle.car.controls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.car.config.Kind;
import io.canticle.car.testing.ModuleRig;
import io.canticle.driver.adc.AnalogInput;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each sensor reads five counts to a percent of travel, so the least step past a limit is 0.2 %. */
class PedalsTest {
    static final Map<String, ?> SETTINGS = Map.of(
            "accelerator1_channel",
            0,
            "accelerator1_counts",
            List.of(200, 700),
            "accelerator2_channel",
            1,
            "accelerator2_counts",
            List.of(400, 900),
            "brake_channel",
            2,
            "brake_counts",
            List.of(200, 700));

    private ModuleRig rig = pedals(Map.of("filter", "0 ms"));

    private static ModuleRig pedals(Map<String, ?> changes) {
        return new ModuleRig("pedals", Kind.PEDALS, ModuleRig.with(SETTINGS, changes), "inverter.speed");
    }

    /** Holds the sensors at these travels for one tick, and returns the torque. */
    @CanIgnoreReturnValue
    private double press(double first, double second, double brake) {
        rig.io().setAnalog(0, (int) Math.round(200 + 5 * first));
        rig.io().setAnalog(1, (int) Math.round(400 + 5 * second));
        rig.io().setAnalog(2, (int) Math.round(200 + 5 * brake));
        rig.ticks(1);
        return rig.value("torque");
    }

    @ParameterizedTest
    @CsvSource({
        "0, 0",
        "5, 0",
        "14.4, 4.95",
        "24, 10",
        "43, 20",
        "52.6, 45.26",
        "81, 70",
        "100, 100",
        "110, 100",
        "-10, 0"
    })
    void torqueFollowsTheMapFromReleasedToFullTravel(double travel, double torque) {
        rig = pedals(Map.of("filter", "0 ms", "torque_map", List.of("0 %", "10 %", "20 %", "70 %", "70 %", "100 %")));
        assertThat(press(travel, travel, 0)).isCloseTo(torque, within(0.1));
        assertThat(rig.value("status")).isZero();
    }

    @ParameterizedTest
    @CsvSource({"50, 50, 0, ''", "50, 80, 0, sensors disagree", "50, 50, 50, brake"})
    void aLatchIsShownAsWhatStandsInTheWay(double first, double second, double brake, String words) {
        for (int tick = 0; tick < 10; tick++) {
            press(first, second, brake);
        }
        assertThat(rig.host().events())
                .filteredOn(event -> event.isBlocking() && event.text().contains("no torque"))
                .hasSize(words.isEmpty() ? 0 : 1)
                .allMatch(event -> event.text().contains(words));
    }

    @Test
    void torqueFollowsTheLowerSensorAndTheHigherIsReported() {
        assertThat(press(24, 30, 7)).isCloseTo(20, within(1e-9));
        assertThat(press(30, 24, 7)).isCloseTo(20, within(1e-9));
        assertThat(rig.value("accelerator")).isEqualTo(30);
        assertThat(rig.value("brake")).isEqualTo(7);
    }

    @Test
    void byDefaultARisingPedalCoversAThirdOfTheRestInEachTickAndAFallingOneActsAtOnce() {
        rig = pedals(Map.of());
        assertThat(press(72, 72, 0)).as("24 %% of travel").isCloseTo(20, within(1e-9));
        assertThat(press(81, 81, 0)).as("43 %% of travel").isCloseTo(40, within(1e-9));
        assertThat(press(24, 24, 0)).isCloseTo(20, within(1e-9));
    }

    @Test
    void sensorsExactlyTenPointsApartArePlausible() {
        press(50, 60, 0);
        rig.ticks(20);
        assertThat(rig.value("torque")).isPositive();
        assertThat(rig.events()).isEmpty();
    }

    @Test
    void sensorsFurtherApartLatch70MsAfterTheirLastPlausibleReading() {
        press(50, 50, 0);
        press(50, 60.2, 0);
        rig.ticks(5);
        assertThat(rig.value("torque")).isPositive();
        assertThat(press(50, 60.2, 0)).isZero();
        assertThat(rig.value("status")).isOne();
        rig.ticks(5);
        assertThat(rig.events()).hasSize(2).last().isEqualTo("pedals: the accelerator's sensors disagree");
    }

    @Test
    void aFaultThatIsThereFromTheStartGetsThe70MsToo() {
        press(50, 70, 0);
        assertThat(rig.ticksUntil(() -> rig.module().status() == 1)).isEqualTo(7);
    }

    @ParameterizedTest
    @CsvSource({"110.2, 100, 0", "100, 110.2, 0", "-10.2, 0, 0", "20, 20, -10.2", "20, 20, 110.2"})
    void aSensorPastItsMarginGivesNoTorqueAtOnceAndLatchesAfter70Ms(double first, double second, double brake) {
        press(20, 20, 0);
        assertThat(press(first, second, brake)).isZero();
        assertThat(rig.ticksUntil(() -> rig.value("status") == 1)).isEqualTo(6);
        assertThat(press(20, 20, 0)).isZero();
    }

    @Test
    void aConverterThatFailsForOneTickCostsThatTicksTorqueAndNoMore() {
        press(50, 50, 0);
        rig.io().setAnalog(0, AnalogInput.FAILED);
        rig.ticks(1);
        assertThat(rig.value("torque")).isZero();
        assertThat(rig.value("accelerator")).isNaN();
        assertThat(press(50, 50, 0)).isPositive();
    }

    @ParameterizedTest
    @CsvSource({"90, 90, 10, 0", "25, 25, 90, 0", "25.2, 20, 10.2, 2", "20, 25.2, 10.2, 2"})
    void theBrakePastTenWithEitherSensorPastTwentyFiveLatchesAtOnce(
            double first, double second, double brake, int status) {
        assertThat(press(first, second, brake) > 0).isEqualTo(status == 0);
        rig.ticks(3);
        assertThat(rig.module().status()).isEqualTo(status);
        assertThat(rig.events()).hasSize(status / 2).allMatch(event -> event.contains("brake and accelerator"));
    }

    @Test
    void latchesHoldUntilAllSensorsArePlausibleAndBothAreBelowFivePercent() {
        press(30, 60, 50);
        rig.ticks(10);
        assertThat(rig.value("status")).isEqualTo(3);
        press(0, 5, 0);
        press(5, 0, 0);
        press(0, 0, -20);
        assertThat(press(50, 50, 0)).isZero();
        assertThat(rig.value("status")).isEqualTo(3);
        press(4.8, 4.8, 0);
        assertThat(press(50, 50, 0)).isPositive();
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "10, 0", "10.2, 1", "-20, 1"})
    void brakingIsReportedPastTenPercentAndWhileTheBrakeIsUnknown(double brake, double braking) {
        press(0, 0, brake);
        assertThat(rig.value("braking")).isEqualTo(braking);
    }

    @ParameterizedTest
    @CsvSource({"NaN, 0", "-3000, 0", "500, 0", "625, -10", "1000, -40", "6000, -40"})
    void regenerationFadesInFromItsLeastSpeedToTwiceThat(double rpm, double torque) {
        rig = pedals(Map.of("regeneration", "40 %"));
        rig.set("inverter.speed", rpm);
        assertThat(press(0, 0, 0)).isCloseTo(torque, within(1e-9));
    }

    @Test
    void regenerationNeedsBothSensorsReleasedAndAllInRange() {
        rig = pedals(Map.of("regeneration", "40 %", "filter", "0 ms"));
        rig.set("inverter.speed", 3000);
        assertThat(press(5, 5, 0)).isEqualTo(-40);
        assertThat(press(5, 5.2, 0)).isZero();
        assertThat(press(0, -20, 0)).isZero();
        assertThat(press(0, 0, -20)).isZero();
    }

    @Test
    void onlyRegenerationNeedsASpeedOnTheBoard() {
        rig = new ModuleRig("pedals", Kind.PEDALS, SETTINGS);
        assertThat(press(0, 0, 0)).isCloseTo(0, within(0.0));
        new ModuleRig("pedals", Kind.PEDALS, ModuleRig.with(SETTINGS, Map.of("regeneration", "1 %")))
                .assertRefused("inverter.speed");
    }

    @Test
    void onATrippedBoardThePedalsAskForNothingAndTheirTravelIsUnknown() {
        press(50, 50, 0);
        rig.host().shutDown();
        for (int i = 0; i < 3; i++) {
            assertThat(Stream.of("torque", "accelerator", "brake", "braking", "status")
                            .mapToDouble(rig::value)
                            .toArray())
                    .containsExactly(0, Double.NaN, Double.NaN, 1, 1);
            press(50, 50, 0);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "200, 249, at least 50 apart",
        "249, 200, at least 50 apart",
        "50, 550, stay clear of 0 and 1023",
        "473, 973, stay clear of 0 and 1023",
        "2000, 3000, stay clear of 0 and 1023",
        "3000, 2000, stay clear of 0 and 1023"
    })
    void aCalibrationThatCouldHideABrokenWireIsRefused(int released, int pressed, String message) {
        pedals(Map.of("brake_counts", List.of(released, pressed))).assertRefused(message);
    }

    @ParameterizedTest
    @CsvSource({"200, 250", "51, 551", "472, 972"})
    void aCalibrationJustWithinTheLimitsIsAccepted(int released, int pressed) {
        rig = pedals(Map.of("brake_counts", List.of(released, pressed)));
        rig.io().setAnalog(2, (released + pressed) / 2);
        rig.ticks(1);
        assertThat(rig.value("brake")).isEqualTo(50);
    }

    @Test
    void sharedChannelsAndMapsThatFallOrDoNotBeginAtZeroAreRefused() {
        pedals(Map.of("accelerator2_channel", 0)).assertRefused("different channels");
        pedals(Map.of("brake_counts", List.of(200))).assertRefused("released and fully pressed");
        Stream.of(List.of("0 %"), List.of("1 %", "100 %"), List.of("0 %", "50 %", "49 %"))
                .forEach(map -> pedals(Map.of("torque_map", map)).assertRefused("never fall"));
    }

    @ParameterizedTest
    @CsvSource({"1, 1, 8", "3, 8, 3", "1, 50, 9", "1, 100, 13"})
    void aFaultThatComesAndGoesAddsUpLatchesAndIsReportedOnce(int badTicks, int goodTicks, int spells) {
        press(50, 50, 0);
        for (int spell = 1; spell <= spells; spell++) {
            assertThat(rig.value("status")).as("before spell %d", spell).isZero();
            press(50, -30, 0);
            rig.ticks(badTicks - 1);
            press(50, 50, 0);
            rig.ticks(goodTicks - 1);
        }
        assertThat(rig.value("torque")).isZero();
        assertThat(rig.events())
                .hasSize(2)
                .last()
                .isEqualTo("pedals: accelerator sensor 2 is out of range, on channel 1");
    }

    @Test
    void aTickOfFaultIsForgottenInTwoSecondsAndReleasingThePedalForgetsNothing() {
        press(50, 50, 0);
        for (int spell = 0; spell < 12; spell++) {
            press(50, -30, 0);
            press(50, 50, 0);
            rig.ticks(199);
        }
        assertThat(rig.events()).isEmpty();
        press(50, -30, 0);
        rig.ticks(10);
        press(0, 0, 0);
        assertThat(press(50, 50, 0)).isPositive();
        press(50, -30, 0);
        assertThat(press(50, 50, 0)).isZero();
    }
}
