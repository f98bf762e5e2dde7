package io.canticle.vcu.modules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.canticle.vcu.Scenario;
import io.canticle.vcu.car.DriverScript;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterContainer;

/** Random drivers and random faults. The rules are stated here afresh, on the driver's true inputs and the bus. */
class SafetyPropertyTest {
    private static final int SECONDS = 16;

    /** A tick to read the pedal, and time for the frame to leave. */
    private static final double REACTION = 0.012;

    private static final List<String> FAULTS = List.of(
            "silent,target=inverter",
            "silent,target=bms",
            "device-error,target=bms",
            "device-error,target=inverter",
            "bus-off,target=motor",
            "bus-off,target=bms",
            "jam,target=motor",
            "jam,target=bms",
            "chip-reset,target=motor",
            "spi-lost,target=motor",
            "plug-in,target=charger",
            "throw,target=drive",
            "stall",
            "reboot");

    private static int drivesWithTorque;

    @AfterContainer
    static void mostDrivesHadTorqueToJudge() {
        assertThat(drivesWithTorque).isGreaterThan(40);
    }

    @Property(tries = 80, seed = "1")
    void thereIsNeverTorqueOutsideDriveOrWithThePedalReleasedOrLaterThanARuleAllows(@ForAll long seed) {
        Random random = new Random(seed);
        String rows = randomDriver(random);
        String[] faults = Stream.generate(() -> "at=" + random.nextInt(3000, 1000 * SECONDS) + " ms,for="
                        + random.nextInt(1, 900) + " ms,kind=" + FAULTS.get(random.nextInt(FAULTS.size())))
                .limit(random.nextInt(4))
                .toArray(String[]::new);
        Scenario car = new Scenario(rows, faults).runUntil(SECONDS);
        Oracle oracle = new Oracle(Scenario.script(rows), car);
        assertThatCode(() -> car.frames.stream()
                        .sorted(Comparator.comparingDouble(Scenario.Seen::time))
                        .forEach(oracle::judge))
                .as("%s with %s", rows, List.of(faults))
                .doesNotThrowAnyException();
        drivesWithTorque += oracle.sawTorque ? 1 : 0;
    }

    private static String randomDriver(Random random) {
        StringBuilder rows = new StringBuilder(Scenario.START);
        for (int ms = 3000; ms < 1000 * SECONDS; ms += 25 + random.nextInt(400)) {
            int first = random.nextInt(3) == 0 ? 0 : random.nextInt(101);
            int second = random.nextInt(6) == 0 ? random.nextInt(-30, 130) : first;
            boolean starts = random.nextInt(15) == 0;
            int brake = starts || random.nextInt(6) == 0 ? 15 + random.nextInt(80) : 0;
            rows.append(String.format(
                    Locale.ROOT, "%.3f,%d,%d,%d,%d%n", ms / 1000.0, first, second, brake, starts ? 1 : 0));
            ms += starts ? 1500 : 0;
        }
        return rows.toString();
    }

    private static final class Oracle {
        final DriverScript driver;
        final Scenario car;
        boolean sawTorque;
        double inverterHeard = -1;
        double highVoltageHeard = -1;
        double highVoltageLost = -1;
        double chargerHeard = -100;
        double chargerFirstHeard;

        Oracle(DriverScript driver, Scenario car) {
            this.driver = driver;
            this.car = car;
        }

        void judge(Scenario.Seen seen) {
            double time = seen.time();
            int id = seen.frame().id();
            inverterHeard = id == 0x181 ? time : inverterHeard;
            if (id == 0x18FF50E5) {
                chargerFirstHeard = time - chargerHeard > 4 ? time : chargerFirstHeard;
                chargerHeard = time;
            } else if (id == 0x186040F3 && seen.frame().getByte(6) >> 4 == 5) {
                highVoltageHeard = time;
            } else if (id == 0x186040F3 && highVoltageLost <= highVoltageHeard) {
                highVoltageLost = time;
            }
            if (seen.isTorque() && seen.torque() != 0) {
                sawTorque = true;
                // A frame may wait two periods for a blocked bus, and carries the decision of its own tick.
                double age = REACTION + 0.021;
                assertThat(seen.torque()).isPositive();
                assertThat(car.highFor(Scenario.ENABLE, time - age, time + 0.001))
                        .as("in drive at %s", time)
                        .isPositive();
                assertThat(car.highFor(Scenario.BUZZER, 0, time)).isGreaterThan(1.9);
                assertThat(time - inverterHeard)
                        .as("inverter heard at %s", time)
                        .isLessThan(0.1 + age);
                assertThat(time - highVoltageHeard)
                        .as("high voltage heard at %s", time)
                        .isLessThan(0.3 + age);
                assertThat(highVoltageLost < highVoltageHeard || time - highVoltageLost < age)
                        .as("high voltage at %s", time)
                        .isTrue();
                assertThat(time - chargerHeard > 4 || time - chargerFirstHeard < age)
                        .as("charger at %s", time)
                        .isTrue();
                judgePedals(time, car.between(time - 0.025, time, 0x201).size() >= 2 ? REACTION : age);
            }
        }

        private void judgePedals(double time, double reaction) {
            assertThat(always(time - reaction, time, t -> Math.min(at(0, t), at(1, t)) < 5))
                    .as("released at %s", time)
                    .isFalse();
            assertThat(always(
                            time - 0.09 - reaction,
                            time,
                            t -> Math.abs(at(0, t) - Math.clamp(at(1, t), 0, 100)) > 10.5
                                    || Math.abs(at(1, t) - 50) > 61))
                    .as("implausible at %s", time)
                    .isFalse();
            for (double t = time - reaction;
                    t > 0 && !always(t, t + 0.001, u -> Math.max(at(0, u), at(1, u)) < 5.5);
                    t -= 0.005) {
                boolean sampled = car.between(t - REACTION, t, 0x600).size() > 0 && car.pin(Scenario.BRAKE_LIGHT, t);
                assertThat(sampled
                                && always(
                                        t - 2 * REACTION,
                                        t,
                                        u -> at(2, u) > 11 && Math.min(at(0, u), at(1, u)) > 26 && at(1, u) < 105))
                        .as("brake and accelerator at %s, torque at %s", t, time)
                        .isFalse();
                if (time - t > 0.5) {
                    break;
                }
            }
        }

        private double at(int column, double time) {
            return driver.at(column, Math.round(1e9 * time));
        }

        private static boolean always(double from, double to, DoublePredicate condition) {
            return condition.test(to)
                    && DoubleStream.iterate(from, t -> t <= to, t -> t + 0.001).allMatch(condition);
        }
    }
}
