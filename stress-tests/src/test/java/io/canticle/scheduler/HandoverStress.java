package io.canticle.scheduler;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import java.time.Duration;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/**
 * {@link Handover}, with two threads that push while one of them also takes, as the loop may. On x86-64 it fails if a
 * plain write takes the place of the compare-and-set.
 */
@JCStressTest
@Outcome(id = "0, 0", expect = ACCEPTABLE)
@Outcome(expect = FORBIDDEN, desc = "Changes out of their sender's order, and changes that were lost")
@State
public class HandoverStress {
    private static final int EACH = 200;

    /** Only passed to the changes, which do not use it. */
    private static final Scheduler SCHEDULER =
            Scheduler.builder().period(Duration.ofMillis(1)).build();

    private final Handover handover = new Handover(2 * EACH, new Failures((_, _) -> {}));
    private final int[] applied = new int[2];
    private int wrong;

    @Actor
    public void push() {
        for (int i = 0; i < EACH; i++) {
            handover.push(change(0, i));
        }
    }

    @Actor
    public void pushAndApply() {
        for (int i = 0; i < EACH; i++) {
            handover.push(change(1, i));
            handover.applyTo(SCHEDULER);
        }
    }

    @Arbiter
    public void judge(II_Result result) {
        handover.applyTo(SCHEDULER);
        result.r1 = wrong;
        result.r2 = 2 * EACH - applied[0] - applied[1];
    }

    private Change change(int sender, int number) {
        return new Change(_ -> {
            wrong += applied[sender] == number ? 0 : 1;
            applied[sender]++;
            return true;
        });
    }
}
