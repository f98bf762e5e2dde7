package io.canticle.car.controls;

import io.canticle.driver.gpio.GpioInput;
import io.canticle.module.ModuleContext;
import java.util.List;

/**
 * A push button, read once a tick. A press begins when the contact has been open for 50 ms and then closed for 30 ms,
 * so a bounce, a spike or a stuck contact does not count as a press.
 */
public final class Button {
    private static final long OPEN_NS = 50_000_000;
    private static final long CLOSED_NS = 30_000_000;

    private final ModuleContext context;
    private final GpioInput contact;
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
    public Button(ModuleContext context, GpioInput contact, boolean debounced) {
        this.context = context;
        this.contact = contact;
        this.debounced = debounced;
        tickNs = context.tick().toNanos();
    }

    /** The line that the settings name, as a contact that reads high while it is closed. */
    public static GpioInput contact(ModuleContext context) {
        boolean closedIsHigh = context.settings()
                .choice("button_pressed", "high", List.of("high", "low"))
                .equals("high");
        GpioInput line = context.input("button_gpio", !closedIsHigh);
        return () -> line.isHigh() == closedIsHigh;
    }

    /** Call it on each tick. Returns whether a press has just begun. */
    public boolean read() {
        if (debounced && context.nowNs() - sampledNs > tickNs) {
            // The contact may have moved during the ticks that were missed.
            openForNs = 0;
            closedForNs = 0;
        }
        sampledNs = context.nowNs();
        closed = contact.isHigh();
        openForNs = closed ? 0 : openForNs + tickNs;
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
