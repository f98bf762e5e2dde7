package io.canticle.car.controls;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.module.ModuleContext;

/**
 * A push button, read once a tick. A press begins when the contact has been open for 50 ms and then closed for 30 ms,
 * so a bounce, a spike or a stuck contact does not count as a press.
 */
public final class Button {
    private static final long OPEN_NS = 50_000_000;
    private static final long CLOSED_NS = 30_000_000;

    private final ModuleContext context;
    private final Contact contact;
    private final boolean debounced;
    private final long tickNs;

    private long sampledNs;
    private boolean closed;
    private long openForNs;
    private long closedForNs;
    private boolean mayBegin;
    private boolean inPress;
    private long beganNs;
    private long closedInPressNs;
    private boolean spike;

    /** Without {@code debounced} (version 1), a press counts from its first reading; see {@link #wasSpike}. */
    public Button(ModuleContext context, Contact contact, boolean debounced) {
        this.context = context;
        this.contact = contact;
        this.debounced = debounced;
        tickNs = context.tick().toNanos();
    }

    /** Call it on each tick. Returns whether a press has just begun. */
    @CanIgnoreReturnValue
    public boolean read() {
        if (debounced && context.nowNs() - sampledNs > tickNs) {
            // The contact may have moved during the ticks that were missed.
            openForNs = 0;
            closedForNs = 0;
        }
        sampledNs = context.nowNs();
        closed = contact.read() == 1;
        // A contact that is unknown may be held, so it must be seen open before it counts again.
        if (Double.isNaN(contact.read())) {
            forget();
        }
        openForNs = contact.read() == 0 ? openForNs + tickNs : 0;
        closedForNs = closed ? closedForNs + tickNs : 0;
        closedInPressNs += closed ? tickNs : 0;
        spike = inPress && openForNs >= OPEN_NS && closedInPressNs < CLOSED_NS;
        if (openForNs >= OPEN_NS) {
            mayBegin = true;
            inPress = false;
            closedInPressNs = 0;
        }
        // The first reading may come just as the contact closes, so it adds no time.
        boolean begins = mayBegin && closedForNs > (debounced ? CLOSED_NS + tickNs - 1 : 0);
        if (begins) {
            mayBegin = false;
            inPress = true;
            beganNs = sampledNs;
        }
        return begins;
    }

    /** Whether a press has begun, and the contact is closed. */
    boolean isHeld() {
        return inPress && closed;
    }

    /** Whether the contact has been closed for as long as a press takes, however it came to be. */
    boolean isClosed() {
        return closedForNs > CLOSED_NS;
    }

    /** Whether {@link #isClosed} has come true in this tick. */
    boolean hasJustClosed() {
        return isClosed() && closedForNs - tickNs <= CLOSED_NS;
    }

    long heldForNs() {
        return context.nowNs() - beganNs;
    }

    /** Whether a press has just ended that was too short to be a person's. */
    boolean wasSpike() {
        return spike;
    }

    /** If the contact is closed now, it must open again before it counts. */
    void cancelPress() {
        if (closed) {
            forget();
        }
    }

    /** As {@link #cancelPress}, and also for a contact that has opened for only a moment. */
    void forget() {
        mayBegin = false;
        inPress = false;
    }
}
