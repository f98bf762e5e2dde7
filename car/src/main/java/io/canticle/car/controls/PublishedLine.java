package io.canticle.car.controls;

import io.canticle.driver.gpio.GpioOutput;
import io.canticle.module.ModuleContext;
import io.canticle.module.Value;
import org.jspecify.annotations.Nullable;

/** A line that is also published. Its pin may be left out. */
public final class PublishedLine {
    private final @Nullable GpioOutput pin;
    private final Value value;
    private final int line;

    /** A guarded pin goes low for good on a trip or a stall. */
    public PublishedLine(ModuleContext context, String name, String key, boolean guarded) {
        boolean wired = context.settings().has(key);
        pin = !wired ? null : guarded ? context.guardedOutput(key) : context.output(key);
        line = wired ? context.settings().integer(key, null, 0, Integer.MAX_VALUE) : -1;
        value = context.publish(name, "", context.tick());
    }

    public void set(boolean on) {
        value.set(on ? 1 : 0);
        if (pin != null) {
            pin.set(on);
        }
    }

    /** The pin goes low. */
    public void setUnknown() {
        set(false);
        value.set(Double.NaN);
    }

    /** -1 if it has no pin. */
    int line() {
        return line;
    }
}
