package io.canticle.car.controls;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.Kind;
import io.canticle.car.testing.ModuleRig;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Single faults of the accelerator's two wires, at every pedal position and reading. */
class PedalWiringTest {
    private static final int[] EXAMPLE = {100, 450, 900, 550};
    private static final int[] CROSSING = {150, 850, 800, 200};

    private int[] counts;
    private ModuleRig rig;

    private ModuleRig pedals(int version, int... calibration) {
        counts = calibration;
        rig = new ModuleRig(
                version,
                "pedals",
                Kind.PEDALS,
                ModuleRig.with(
                        PedalsTest.SETTINGS,
                        Map.of(
                                "accelerator1_counts", List.of(counts[0], counts[1]),
                                "accelerator2_counts", List.of(counts[2], counts[3]),
                                "filter", "0 ms")));
        rig.io().setAnalog(2, 200);
        return rig;
    }

    private int reading(int sensor, double pedal) {
        return (int) Math.round(counts[2 * sensor] + pedal / 100 * (counts[2 * sensor + 1] - counts[2 * sensor]));
    }

    private double torque(int first, int second) {
        rig.io().setAnalog(0, first);
        rig.io().setAnalog(1, second);
        rig.ticks(1);
        return rig.value("torque");
    }

    /** Long enough for an earlier fault to be forgotten as far as one tick goes. */
    private void driveAt(double pedal) {
        torque(reading(0, 0), reading(1, 0));
        rig.ticks(410);
        assertThat(torque(reading(0, pedal), reading(1, pedal)) > 0).isEqualTo(pedal > 5);
    }

    @Test
    void aWireThatIsOpenOrOnASupplyGivesNoTorqueAtAnyPosition() {
        pedals(2, EXAMPLE);
        for (int pedal = 0; pedal <= 100; pedal += 4) {
            for (int rail : new int[] {0, 1023}) {
                driveAt(pedal);
                assertThat(torque(rail, reading(1, pedal))).isZero();
                assertThat(torque(reading(0, pedal), rail)).isZero();
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"100, 450, 900, 550", "200, 700, 400, 900", "240, 940, 100, 400"})
    void withACalibrationThatVersion2TakesShortedWiresGiveNoTorqueAtAnyReading(int a, int b, int c, int d) {
        pedals(2, a, b, c, d);
        for (int common = 0; common <= 1023; common++) {
            if (common % 16 == 0) {
                driveAt(80);
            }
            torque(reading(0, 0), reading(1, 0));
            assertThat(torque(common, common + common % 3))
                    .as("reading %d", common)
                    .isZero();
        }
        rig.ticks(7);
        assertThat(rig.events()).anyMatch(event -> event.contains("are shorted"));
    }

    @ParameterizedTest
    @CsvSource({
        "150, 850, 800, 200, 467",
        "150, 850, 150, 850, 80",
        "200, 700, 250, 750, 198",
        "100, 500, 900, 540, 502"
    })
    void aReadingThatIsPlausibleOnBothIsRefusedInVersion2AndAWarningIn1(int a, int b, int c, int d, int reading) {
        String cause = "a reading of " + reading + " is plausible on both sensors";
        pedals(2, a, b, c, d).assertRefused(cause);
        pedals(1, a, b, c, d).host();
        assertThat(rig.warnings).singleElement().asString().contains(cause, "version 2 refuses this");
    }

    @Test
    void withCrossingCurvesAShortIsCaughtUnlessItReadsWithinTenCountsOfTheCrossing() {
        pedals(1, CROSSING);
        int[] missed = IntStream.rangeClosed(0, 1023)
                .filter(common -> {
                    torque(150, 800);
                    return torque(common, common) > 0;
                })
                .toArray();
        assertThat(missed).isEqualTo(IntStream.rangeClosed(491, 509).toArray());
    }

    @Test
    void aShortThatWasMissedAtTheCrossingIsCaughtWhenThePedalIsReleased() {
        pedals(1, CROSSING);
        driveAt(50);
        assertThat(IntStream.iterate(50, pedal -> pedal >= 0, pedal -> pedal - 1)
                        .mapToDouble(pedal -> torque(475 + pedal / 2, 475 + pedal / 2))
                        .skip(20))
                .containsOnly(0.0);
        assertThat(rig.value("status")).isOne();
    }

    @ParameterizedTest
    @CsvSource({"150, 850, 150, 500", "150, 850, 150, 850", "500, 900, 500, 100"})
    void sensorsThatReadTheSameAtRestAreNotTakenForShorted(int a, int b, int c, int d) {
        pedals(1, a, b, c, d);
        for (int pedal : new int[] {80, 30, 50}) {
            assertThat(torque(reading(0, pedal), reading(1, pedal + 4))).isPositive();
            torque(a, c);
            rig.ticks(20);
            assertThat(rig.value("accelerator")).isZero();
        }
        assertThat(rig.events()).isEmpty();
    }

    @Test
    void aRealPedalWithMismatchedNoisySensorsPassesTheCrossingWithNoFault() {
        pedals(1, CROSSING);
        Random random = new Random(1);
        for (double pedal = 20; pedal < 80; pedal += 0.05) {
            assertThat(torque(reading(0, pedal) + random.nextInt(-3, 4), reading(1, pedal + 8) + random.nextInt(-3, 4)))
                    .isPositive();
        }
    }
}
