package io.canticle.module;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/**
 * The ring of {@link Events}. A report may be left out when the ring is full, but none is torn or comes twice. On
 * x86-64 it fails if the count is published before the report.
 */
@JCStressTest
@Outcome(id = "0, 0", expect = ACCEPTABLE)
@Outcome(expect = FORBIDDEN, desc = "Reports that were torn or out of order, and reports lost though there was room")
@State
public class EventsStress {
    private static final int ROOM = 1024;

    private final TickTime time = new TickTime(1);
    private final Events events = new Events(time);
    private final Event[] defined = {events.define("a", false), events.define("b", false), events.define("c", false)};
    private final EventListener reader = this::check;
    private long lastNs;
    private int early;
    private int wrong;

    @Actor
    public void write() {
        for (int number = 1; number <= 4 * ROOM; number++) {
            time.nowNs = number;
            events.add(number % defined.length, number);
        }
    }

    @Actor
    public void read() {
        for (int i = 0; i < 20_000; i++) {
            events.drain(reader);
        }
    }

    @Arbiter
    public void judge(II_Result result) {
        events.drain(reader);
        result.r1 = wrong;
        result.r2 = ROOM - early;
    }

    private void check(Event event, long timeNs, double value) {
        boolean whole = timeNs == (long) value && event.equals(defined[(int) (timeNs % defined.length)]);
        wrong += whole && timeNs > lastNs ? 0 : 1;
        early += timeNs <= ROOM ? 1 : 0;
        lastNs = timeNs;
    }
}
