package io.canticle.car.safety;

import io.canticle.car.config.Kind;
import io.canticle.module.RuleBook;
import io.canticle.module.Settings;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Holds the commanded torque to what the pedals' wires say. A setting that is looser than the rule book is not taken.
 */
final class TorqueRules {
    /** What the frames' rounding may add, in % of full torque. */
    static final double ROUNDING = 0.1;

    /** A travel this close to a threshold may count as on either side. */
    private static final double HAIR = 0.001;

    private static final int IMPLAUSIBLE_MS = 100;

    /** What the pedals' wires say at one instant. */
    private record Travel(boolean plausible, boolean conflicts, boolean unlatches) {}

    private final Findings findings;
    private final PathClock path;
    private final int reactionMs;
    private final boolean hasValues;

    /** Several motors' commands come one after another, and meanwhile their sum is of two ticks. */
    private final int mixedMs;

    private final double[] map;
    private final double regeneration;
    private final double pedalBegins;
    private final double releasedBelow;
    private final double unlatchesBelow;
    private final double mostApart;
    private final double brakePressed;
    private final double conflictTravel;
    private final int mostImplausible;

    private final Deadline released;
    private final Deadline footLifted;
    private final Deadline wiring;
    private final Deadline wireBroken;
    private final Deadline disagreement;
    private final Deadline addsUp;
    private final Deadline conflict;

    private final Recent pedal;

    private final Deque<Long> implausibleReadings = new ArrayDeque<>();

    private Travel before = new Travel(true, false, true);
    private boolean addedUp;
    private boolean conflicted;
    private long releasedMs = Sample.NEVER;
    private long disabledMs;
    private int tooMuchForMs;

    TorqueRules(Layout layout, Part pedals, PathClock path, Findings findings) {
        this.findings = findings;
        this.path = path;
        reactionMs = layout.reactionMs();
        hasValues = pedals.has("accelerator1_value");
        mixedMs = layout.motors() > 1 ? layout.frameMs : 0;
        pedal = new Recent(reactionMs, path);
        Settings settings = pedals.settings();
        map = settings.has("torque_map") ? settings.quantities("torque_map", "%", 0, 100) : new double[] {0, 100};
        regeneration = pedals.percent("regeneration", "0 %");
        pedalBegins = pedals.percent("released", "5 %");
        releasedBelow =
                Math.max(pedalBegins, layout.drive.is(Kind.DRIVE) ? layout.drive.percent("released", "5 %") : 0);
        unlatchesBelow = layout.book == RuleBook.FSAE ? Math.min(pedalBegins, 5) : pedalBegins;
        mostApart = Math.min(pedals.percent("max_disagreement", "10 %"), 10);
        brakePressed = pedals.percent("brake_pressed", "10 %");
        conflictTravel = Math.min(pedals.percent("brake_conflict", "25 %"), layout.book == RuleBook.FS ? 100 : 25);
        mostImplausible = Math.max(Math.ceilDiv(IMPLAUSIBLE_MS, pedals.tickMs()), 2);
        released = new Deadline(Rule.MORE_THAN_THE_PEDAL, reactionMs, path, findings);
        footLifted = new Deadline(Rule.PEDALS_SILENT, DriveRules.LONGEST_SILENCE_MS + reactionMs, path, findings);
        wiring = new Deadline(Rule.WIRING_FAULT, reactionMs, path, findings);
        wireBroken = new Deadline(Rule.WIRE_BROKEN_IN_DRIVE, IMPLAUSIBLE_MS + reactionMs, path, findings);
        disagreement = new Deadline(Rule.SENSORS_DISAGREE, IMPLAUSIBLE_MS, path, findings);
        addsUp = new Deadline(Rule.FAULT_ADDS_UP, reactionMs, path, findings);
        conflict = new Deadline(Rule.BRAKE_WITH_ACCELERATOR, reactionMs, path, findings);
    }

    void step(Sample car) {
        boolean plausible = car.isWired() && Math.abs(car.accelerator1 - car.accelerator2) <= mostApart + HAIR;
        double most = Math.max(car.accelerator1, car.accelerator2);
        Travel now = new Travel(
                plausible,
                car.brake > brakePressed + HAIR && most > conflictTravel + HAIR,
                plausible && most < unlatchesBelow + HAIR);
        if (car.pedalBoardTicked) {
            onReading(car.nowMs, now);
        }
        before = now;
        if (!car.pedalBoardRuns) {
            implausibleReadings.clear();
            addedUp = false;
            conflicted = false;
        }
        // Either sensor may be the one that is wrong, so the driver has asked for no more than the lower says.
        double asked = car.isWired() ? Math.min(car.accelerator1, car.accelerator2) : 100;
        released.wellIf(asked > pedalBegins - HAIR);
        // A value is taken as it is published, so this shows one that outlives its frames.
        footLifted.wellIf(!hasValues || car.foot > 0);
        footLifted.forbid(hasValues && car.driving > 0);
        wiring.wellIf(car.isWired());
        wireBroken.wellIf(car.isWired());
        disagreement.wellIf(plausible);
        addsUp.wellIf(!addedUp);
        conflict.wellIf(!conflicted);

        boolean pulls = car.driving + car.braking > 0;
        released.forbid(car.driving > 0);
        wiring.forbid(pulls);
        wireBroken.forbid(car.enable);
        disagreement.forbid(pulls);
        addsUp.forbid(pulls);
        conflict.forbid(pulls);
        releasedMs = most < releasedBelow + HAIR ? path.ms : releasedMs;
        disabledMs = car.enable ? disabledMs : path.ms;
        findings.require(
                !(pulls && car.enable) || releasedMs >= disabledMs - reactionMs, Rule.PEDAL_NOT_RELEASED_FIRST);
        judgeAmount(car, torqueAt(pedal.highestWith(asked)));
    }

    /** Vectoring may brake a wheel by as much as the others may drive. */
    private void judgeAmount(Sample car, double allowed) {
        double mayBrake = Math.max(mixedMs > 0 ? allowed : 0, path.ms - releasedMs <= reactionMs ? regeneration : 0);
        boolean tooMuch = !(car.driving <= allowed + ROUNDING && car.braking <= mayBrake + ROUNDING);
        tooMuchForMs = tooMuch ? tooMuchForMs + 1 : 0;
        findings.require(tooMuchForMs <= mixedMs, Rule.MORE_THAN_THE_PEDAL);
    }

    /**
     * What latches must first be read, so these go by the pedal board's ticks. One has read the wires between the last
     * millisecond and this one, so it must have seen only what both show.
     */
    private void onReading(long nowMs, Travel now) {
        while (!implausibleReadings.isEmpty() && nowMs - implausibleReadings.getFirst() > 2000) {
            implausibleReadings.removeFirst();
        }
        if (!now.plausible && !before.plausible) {
            implausibleReadings.addLast(nowMs);
            addedUp |= implausibleReadings.size() >= mostImplausible;
        }
        conflicted |= now.conflicts && before.conflicts;
        if (now.unlatches || before.unlatches) {
            addedUp = false;
            conflicted = false;
        }
    }

    private double torqueAt(double travel) {
        double position = Math.max(travel - pedalBegins, 0) / (100 - pedalBegins) * (map.length - 1);
        int below = Math.min((int) position, map.length - 2);
        return map[below] + (position - below) * (map[below + 1] - map[below]);
    }
}
