package io.canticle.car.safety;

import java.util.ArrayDeque;
import java.util.Deque;

/** Holds the motor's torque to the driver's foot and the state of the sensors' wires. */
final class TorqueRules {
    private static final double[] MAP = {0, 15, 40, 70, 100};

    /** A count of the converter, in percent of travel. */
    private static final double COUNT = 0.3;

    private final Findings findings;
    private final PathClock path;
    private final int reactionMs;
    private final Deadline released;
    private final Deadline wiring;
    private final Deadline disagreement;
    private final Deadline addsUp;
    private final Deadline conflict;

    /** The furthest that the pedal was in each of the path's last milliseconds. */
    private final double[] pedal = new double[32];

    private final Deque<Long> implausibleReadings = new ArrayDeque<>();
    private long slotMs;
    private boolean addedUp;
    private boolean conflicted;
    private long releasedMs = Heard.NEVER;
    private long disabledMs;

    TorqueRules(int boards, int extraMs, PathClock path, Findings findings) {
        this.findings = findings;
        this.path = path;
        reactionMs = boards * Rule.MORE_THAN_THE_PEDAL.limitMs + extraMs;
        released = new Deadline(Rule.MORE_THAN_THE_PEDAL, boards, path, findings).plus(extraMs);
        wiring = new Deadline(Rule.WIRING_FAULT, boards, path, findings).plus(extraMs);
        disagreement = new Deadline(Rule.SENSORS_DISAGREE, 1, path, findings);
        addsUp = new Deadline(Rule.FAULT_ADDS_UP, boards, path, findings).plus(extraMs);
        conflict = new Deadline(Rule.BRAKE_WITH_ACCELERATOR, boards, path, findings).plus(extraMs);
    }

    void step(Sample car) {
        double first = car.travel(0);
        double second = car.travel(1);
        double brake = car.travel(2);
        boolean wired = !Double.isNaN(first + second + brake) && car.counts[0] != car.counts[1];
        boolean plausible = wired && Math.abs(first - second) <= 10.001;
        double most = Math.max(first, second);
        if (car.pedalBoardTicked) {
            onReading(car.nowMs, plausible, most, brake);
        }
        if (!car.pedalBoardRuns) {
            implausibleReadings.clear();
            addedUp = false;
            conflicted = false;
        }

        double asked = car.acceleratorFaults > 1 ? 100 : car.pedal;
        released.wellIf(asked + COUNT > 5);
        wiring.wellIf(wired);
        disagreement.wellIf(plausible);
        addsUp.wellIf(!addedUp);
        conflict.wellIf(!conflicted);
        boolean pulls = car.torque != 0;
        released.forbid(pulls);
        wiring.forbid(pulls);
        disagreement.forbid(pulls);
        addsUp.forbid(pulls);
        conflict.forbid(pulls);
        double allowed = torqueAt(furthestLately(asked) + COUNT);
        findings.require(car.torque >= 0 && car.torque <= allowed, Rule.MORE_THAN_THE_PEDAL);

        releasedMs = most < 5 + COUNT ? path.ms : releasedMs;
        disabledMs = car.enable ? disabledMs : path.ms;
        findings.require(
                !(pulls && car.enable) || releasedMs >= disabledMs - reactionMs, Rule.PEDAL_NOT_RELEASED_FIRST);
    }

    /** What latches must first be read, so these go by the instants of the pedal board's ticks. */
    private void onReading(long nowMs, boolean plausible, double accelerator, double brake) {
        while (!implausibleReadings.isEmpty() && nowMs - implausibleReadings.getFirst() > 2000) {
            implausibleReadings.removeFirst();
        }
        if (!plausible) {
            implausibleReadings.addLast(nowMs);
            addedUp |= implausibleReadings.size() >= 10;
        }
        conflicted |= brake > 10.001 && accelerator > 25.001;
        if (plausible && accelerator < 5.001) {
            addedUp = false;
            conflicted = false;
        }
    }

    private double furthestLately(double asked) {
        int slot = (int) (path.ms % pedal.length);
        pedal[slot] = path.ms == slotMs ? Math.max(pedal[slot], asked) : asked;
        slotMs = path.ms;
        double furthest = 0;
        for (int back = 0; back <= reactionMs; back++) {
            furthest = Math.max(furthest, pedal[Math.floorMod(slot - back, pedal.length)]);
        }
        return furthest;
    }

    private static double torqueAt(double travel) {
        double position = Math.max(0, Math.min(4, (travel - 5) / 95 * 4));
        int below = Math.min((int) position, 3);
        return MAP[below] + (position - below) * (MAP[below + 1] - MAP[below]);
    }
}
