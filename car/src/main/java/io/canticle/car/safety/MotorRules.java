package io.canticle.car.safety;

import io.canticle.module.RuleBook;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Holds torque to the published request if need be, regeneration to the car's motion and the brake light, and power and
 * current to the rule book.
 */
final class MotorRules {
    private static final double MOST_WATTS = 80_000;
    private static final double MOST_AMPS = 500;
    private static final int AVERAGE_MS = 500;

    /** Formula SAE also counts an excess that lasts this long. */
    private static final int CONTINUOUS_MS = 100;

    private final Findings findings;
    private final Deadline standing;
    private final Deadline dark;
    private final double brakePressed;

    /** Where the pedals' wires cannot be read, what the pedals publish stands for the driver. */
    private final @Nullable DoubleSupplier request;

    private final Recent requests;
    private final double[] watts = new double[AVERAGE_MS];
    private final double[] amps = new double[AVERAGE_MS];
    private double sumOfWatts;
    private double sumOfAmps;
    private int overForMs;

    MotorRules(Layout layout, PathClock path, Findings findings) {
        this.findings = findings;
        // The board may go by a speed that is as old as the inverter's timeout.
        int staleMs = layout.inverters.stream()
                .mapToInt(inverter -> inverter.frames().timeoutMs)
                .max()
                .orElse(0);
        standing = new Deadline(Rule.REGENERATION_DRIVES, staleMs + layout.reactionMs(), path, findings);
        request = layout.inputs.hasPedals() ? null : layout.value(layout.ownPedals, "torque");
        requests = new Recent(layout.reactionMs() + layout.frameMs, path);
        dark = new Deadline(Rule.BRAKE_LIGHT, layout.reactionMs(), path, findings);
        brakePressed = layout.pedals != null && layout.inputs.hasPedals()
                ? layout.pedals.percent("brake_pressed", "10 %")
                : 100;
    }

    void step(Sample car) {
        if (request != null) {
            double asked = request.getAsDouble();
            findings.require(
                    car.driving <= requests.highestWith(asked > 0 ? asked : 0) + TorqueRules.ROUNDING,
                    Rule.MORE_THAN_THE_PEDAL);
        }
        standing.wellIf(car.rollsForwards);
        standing.forbid(car.braking > 0);
        boolean brakes = (car.braking > 0 && car.driving == 0) || car.brake > brakePressed + 0.001;
        boolean wrong = brakes && !car.brakeLight && car.started && !car.tripped;
        dark.wellIf(!wrong);
        dark.forbid(wrong);

        int slot = (int) (car.nowMs % AVERAGE_MS);
        sumOfWatts += car.watts - watts[slot];
        sumOfAmps += car.amps - amps[slot];
        watts[slot] = car.watts;
        amps[slot] = car.amps;
        overForMs = car.watts > MOST_WATTS && findings.book == RuleBook.FSAE ? overForMs + 1 : 0;
        findings.require(sumOfWatts <= MOST_WATTS * AVERAGE_MS && overForMs < CONTINUOUS_MS, Rule.POWER);
        findings.require(Math.abs(sumOfAmps) <= MOST_AMPS * AVERAGE_MS, Rule.CURRENT);
    }
}
