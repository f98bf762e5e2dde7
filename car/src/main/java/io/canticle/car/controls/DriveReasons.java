package io.canticle.car.controls;

import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Value;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a drive tells people: why it left a state, why it ignored a press, and what it waits for. None of it decides
 * anything.
 */
final class DriveReasons {
    /** The numbers of {@code waits_for} are in this order, and reach logs and dashboards. Add new ones at the end. */
    enum Wait {
        NOTHING("nothing"),
        RESTART("a restart of the board"),
        FAULT("the board to be free of faults"),
        STOP_RELEASED("the stop to be released"),
        DISCHARGE("high voltage to go off"),
        BUTTON_RELEASED("the button to be released"),
        HIGH_VOLTAGE_BUTTON("a press of the high-voltage button"),
        START_BUTTON("a press of the start button, with the brake"),
        INVERTER("the inverter to start"),
        HIGH_VOLTAGE("high voltage"),
        BUZZER("the buzzer to end"),
        ACCELERATOR_RELEASED("the accelerator to be released"),
        TORQUE_KNOWN("the pedals' torque and its limits to be known");

        private final String words;

        Wait(String words) {
            this.words = words;
        }
    }

    // These are only ever given as reasons.
    final Event stopPressed;
    final Event noBrake;
    final Event noHighVoltage;

    private final ModuleContext context;
    private final Event[] left;
    private final Event ignored;
    private final Event ignoredWhileBlocked;
    private final Value waitsFor;

    /** The states are named in their order, from off. */
    DriveReasons(ModuleContext context, String... states) {
        this.context = context;
        left = Stream.of(states)
                .skip(1)
                .map(state -> context.event("left the state " + state))
                .toArray(Event[]::new);
        ignored = context.event("ignored a press");
        ignoredWhileBlocked = context.event("ignored a press that began while driving was blocked");
        stopPressed = context.event("the stop was pressed");
        noBrake = context.event("the brake was not down");
        noHighVoltage = context.event("high voltage was not on");
        waitsFor = context.publish("waits_for", "", context.tick())
                .labelled(Stream.of(Wait.values()).map(wait -> wait.words).toArray(String[]::new));
    }

    /**
     * With no cause of the drive's own, it is what blocks the board. The program's ordinary end is not worth a report.
     */
    void left(int state, @Nullable Event ownCause) {
        Event cause = ownCause != null ? ownCause : context.blocker();
        if (cause != null && (ownCause != null || cause.isFault())) {
            left[state - 1].reportBecause(cause);
        }
    }

    void ignoredPress(Event cause) {
        ignored.reportBecause(cause);
    }

    void ignoredPressWhileBlocked(boolean stopped) {
        Event cause = stopped ? stopPressed : context.blocker();
        if (cause == null) {
            ignoredWhileBlocked.report();
        } else {
            ignoredWhileBlocked.reportBecause(cause);
        }
    }

    @SuppressWarnings("EnumOrdinal") // The labels are in the same order.
    void waitFor(Wait wait) {
        waitsFor.set(wait.ordinal());
    }
}
