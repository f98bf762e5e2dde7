package io.canticle.car.batteries;

import io.canticle.car.controls.Button;
import io.canticle.car.controls.Contact;
import io.canticle.car.controls.Drive;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import org.jspecify.annotations.Nullable;

/**
 * Whether a person has asked for high voltage to charge. That takes a press of a button while the charger is connected
 * and the BMS is heard; in version 1, plugging in can be enough. The request ends if high voltage is lost or does not
 * come, or if the charger fails or is unplugged.
 */
final class ChargeRequest {
    private final ModuleContext context;
    private final @Nullable Value sharedPresses;
    private final @Nullable Button button;
    private final long prechargeNs;
    private final Event lost;
    private final Event prechargeFailed;
    private final Event asked;

    private int ownPresses;
    private double lastPresses = Double.NaN;
    private boolean wasReady;
    private boolean active;
    private long askedNs;
    private boolean hadHighVoltage;

    ChargeRequest(ModuleContext context) {
        this.context = context;
        Settings settings = context.settings();
        button = Contact.isGiven(settings, "button")
                ? new Button(context, new Contact(context, "button", "button_pressed"), true)
                : null;
        boolean shared = button == null && (settings.has("drive") || !settings.isVersion1());
        sharedPresses = shared ? context.read(settings.text("drive", "drive") + ".presses") : null;
        if (button == null && !shared) {
            settings.warnInVersion1("high voltage is switched on whenever a charger appears, also after a reboot or a"
                    + " mains failure; version 2 waits for a press of the button");
        }
        prechargeNs =
                settings.duration("precharge_timeout", "5 s", "500 ms", "60 s").toNanos();
        asked = context.event("asks for high voltage");
        lost = context.fault("high voltage was lost; charging must be asked for again");
        prechargeFailed = context.fault("the BMS did not report high voltage in time");
    }

    boolean hasOwnButton() {
        return button != null;
    }

    /** Call it on each tick, if the charger has a button of its own. */
    void readButton() {
        ownPresses = (ownPresses + (button != null && button.read() ? 1 : 0)) % Drive.PRESS_COUNTS;
    }

    void onPluggedIn() {
        if (button == null && sharedPresses == null) {
            begin();
        }
    }

    /**
     * Returns whether high voltage is wanted.
     *
     * @param highVoltage 1, 0, or NaN while the BMS is silent
     */
    boolean update(boolean chargerWell, double highVoltage) {
        boolean possible = chargerWell && !context.isTripped();
        boolean ready = possible && !Double.isNaN(highVoltage);
        double presses = sharedPresses != null ? sharedPresses.get() : ownPresses;
        // The press came at some time since the last update, so charger and BMS must be ready both then and now.
        if (presses == (lastPresses + 1) % Drive.PRESS_COUNTS && ready && wasReady && !active) {
            begin();
        }
        lastPresses = presses;
        wasReady = ready;

        active &= possible;
        hadHighVoltage |= highVoltage == 1;
        if (active && highVoltage != 1 && (hadHighVoltage || context.nowNs() - askedNs >= prechargeNs)) {
            active = false;
            (hadHighVoltage ? lost : prechargeFailed).report();
        }
        return active;
    }

    private void begin() {
        active = true;
        askedNs = context.nowNs();
        hadHighVoltage = false;
        asked.report();
    }
}
