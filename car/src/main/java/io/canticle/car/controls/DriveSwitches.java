package io.canticle.car.controls;

import io.canticle.module.Interlock;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The switches that a drive reads. Only the start button is required. */
final class DriveSwitches {
    final Button start;

    /** A second reader of the start button. Its presses are published even while the drive is blocked. */
    final Button shared;

    /** Null if the start button asks for high voltage too. */
    final @Nullable Button highVoltage;

    final Contact startContact;
    final @Nullable Contact shutdown;

    private final @Nullable Button stop;
    private final @Nullable Interlock shutdownOpen;
    private final List<Supplier<DriverInput>> inputs = new ArrayList<>();

    DriveSwitches(ModuleContext context) {
        Settings settings = context.settings();
        startContact = contact(context, "button", "button_pressed", DriverInput.Control.BUTTON);
        start = new Button(context, startContact, !settings.isVersion1());
        shared = new Button(context, startContact, true);
        highVoltage = optional(context, "high_voltage_button", DriverInput.Control.HIGH_VOLTAGE_BUTTON);
        stop = optional(context, "stop", DriverInput.Control.STOP);
        shutdown = Contact.isGiven(settings, "shutdown")
                ? contact(context, "shutdown", null, DriverInput.Control.SHUTDOWN_CIRCUIT)
                : null;
        shutdownOpen = shutdown == null ? null : context.interlock("the shutdown circuit is open");
        if (shutdown == null) {
            settings.warn(
                    "shutdown_gpio",
                    "this is missing, so the car stays in drive until the BMS says that the shutdown circuit has"
                            + " opened, and takes up torque again if it closes before that; give a line that is high"
                            + " while it is closed");
        }
    }

    private @Nullable Button optional(ModuleContext context, String name, DriverInput.Control control) {
        return Contact.isGiven(context.settings(), name)
                ? new Button(context, contact(context, name, name + "_pressed", control), true)
                : null;
    }

    private Contact contact(
            ModuleContext context, String name, @Nullable String levelKey, DriverInput.Control control) {
        Contact contact = new Contact(context, name, levelKey, control);
        inputs.add(() -> contact.workedBy(control));
        return contact;
    }

    /** Call it first on each tick. Returns whether the driver holds the stop. */
    boolean readStopAndShutdown() {
        if (shutdown != null && shutdownOpen != null) {
            double closed = shutdown.read();
            // Until a value is first heard, the interlock blocks with no report.
            if (closed == 0 || (closed == 1) == shutdownOpen.isBlocking()) {
                shutdownOpen.set(closed != 1);
            }
        }
        if (stop != null) {
            stop.read();
        }
        return stop != null && stop.isClosed();
    }

    /** A button that is down now must be released before it counts. */
    void cancelPresses() {
        start.cancelPress();
        if (highVoltage != null) {
            highVoltage.cancelPress();
        }
    }

    List<DriverInput> driverInputs() {
        return inputs.stream().map(Supplier::get).toList();
    }
}
