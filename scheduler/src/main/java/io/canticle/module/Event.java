package io.canticle.module;

import io.canticle.Internal;
import org.jspecify.annotations.Nullable;

/** Something worth a line in the report. Its text is made at set-up, so that the loop only has to count. */
public final class Event {
    private static final long SECOND_NS = 1_000_000_000;

    private final Events events;
    private final int index;
    private final String text;
    private final boolean fault;
    boolean standing;

    boolean blocking;
    private @Nullable Event cause;
    private double firstValue = Double.NaN;

    private long count;
    private long firstNs;
    private long shownNs;

    Event(Events events, int index, String text, boolean fault) {
        this.events = events;
        this.index = index;
        this.text = text;
        this.fault = fault;
    }

    /** Counts the event and queues it for display. Call it on the loop's thread. Does not allocate. */
    public void report() {
        report(Double.NaN);
    }

    /** As {@link #report()}, with a number that says more, such as a device's fault word. NaN is none. */
    public void report(double value) {
        add(value, null);
    }

    /** As {@link #report()}, for what another event of this board has brought about. The report names both. */
    public void reportBecause(Event reason) {
        add(Double.NaN, reason);
    }

    private void add(double value, @Nullable Event reason) {
        cause = reason;
        shownNs = events.add(index, value);

        if (count++ == 0) {
            firstValue = value;
            firstNs = shownNs;
        }
    }

    /** For an event that can happen on every frame: counts each one, but shows at most one a second. */
    public void reportOnceASecond() {
        reportOnceASecond(Double.NaN);
    }

    /** As {@link #reportOnceASecond()}, with a number that says more. */
    public void reportOnceASecond(double value) {
        if (count == 0 || events.nowNs() - shownNs >= SECOND_NS) {
            report(value);
        } else {
            count++;
        }
    }

    /** The event's text, with the module's name in front. */
    public String text() {
        return text;
    }

    public boolean isFault() {
        return fault;
    }

    /** Whether this is the report of an interlock that is still raised, or of an outage that goes on. */
    @Internal
    public boolean isStanding() {
        return standing;
    }

    /** Says, for display only, that this is what withholds torque at present. An interlock does that by itself. */
    public void showAsBlocking(boolean blocks) {
        blocking = blocks;
    }

    /** Whether it keeps the car from driving. An interlock does from the start, before it was ever reported. */
    @Internal
    public boolean isBlocking() {
        return blocking;
    }

    /** Its place in {@link ModuleHost#events()}. */
    @Internal
    public int index() {
        return index;
    }

    /** What its newest report gave as the reason, if anything. */
    @Internal
    public @Nullable Event cause() {
        return cause;
    }

    /** The value of its first report, or NaN. */
    @Internal
    public double firstValue() {
        return firstValue;
    }

    public long count() {
        return count;
    }

    /** The module time at which it was first reported. */
    public long firstNs() {
        return firstNs;
    }
}
