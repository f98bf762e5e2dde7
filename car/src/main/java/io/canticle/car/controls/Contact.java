package io.canticle.car.controls;

import static java.util.Objects.requireNonNull;

import io.canticle.car.messages.ValueCondition;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A switch, on the line {@code NAME_gpio} or as the value {@code NAME_value}. A line is pulled so that a broken wire is
 * open.
 */
public final class Contact {
    private final @Nullable GpioInput input;
    private final @Nullable ValueCondition condition;
    private final boolean closedIsHigh;
    private final int line;

    /** For a value that is given by its name alone. Any number but 0 and 1 may be noise, or a code for an error. */
    private final @Nullable Event notASwitch;

    /** The level's key, if it is not null, says whether a line is high or low while the switch is closed. */
    public Contact(ModuleContext context, String name, @Nullable String levelKey) {
        this(context, name, levelKey, DriverInput.Control.NONE);
    }

    Contact(ModuleContext context, String name, @Nullable String levelKey, DriverInput.Control control) {
        Settings settings = context.settings();
        boolean isValue = isValue(settings, name, "_gpio");
        closedIsHigh = isValue
                || levelKey == null
                || settings.choice(levelKey, "high", List.of("high", "low")).equals("high");
        input = isValue ? null : context.input(name + "_gpio", !closedIsHigh);
        line = isValue ? -1 : settings.integer(name + "_gpio", null, 0, Integer.MAX_VALUE);
        condition = isValue ? ValueCondition.of(context, settings, name + "_value") : null;
        if (condition != null) {
            ControlSource.check(
                    context,
                    name + "_value",
                    condition.value,
                    control == DriverInput.Control.SHUTDOWN_CIRCUIT
                            ? ControlSource.Use.SHUTDOWN_CIRCUIT
                            : ControlSource.Use.OTHER);
        }
        // It is safer to stop for any number.
        notASwitch = condition != null && !settings.isTable(name + "_value") && control != DriverInput.Control.STOP
                ? context.fault(name + "_value is neither 0 nor 1, so it is unknown; give a condition")
                : null;
    }

    public static boolean isGiven(Settings settings, String name) {
        return Stream.of("_gpio", "_value")
                        .filter(ending -> settings.has(name + ending))
                        .count()
                > 0;
    }

    /** Whether the input is given as a value, in place of the key with this ending. */
    static boolean isValue(Settings settings, String name, String ending) {
        if (settings.has(name + "_value") && settings.has(name + ending)) {
            throw settings.error(name + "_value", "give this or " + name + ending + ", and not both");
        }
        return settings.has(name + "_value");
    }

    /** 1 while it is closed, 0 while it is open, and NaN while that is unknown. */
    public double read() {
        if (condition != null && notASwitch != null && condition.test() == 1 && condition.value.get() != 1) {
            notASwitch.reportOnceASecond(condition.value.get());
            return Double.NaN;
        }
        return condition != null ? condition.test() : requireNonNull(input).isHigh() == closedIsHigh ? 1 : 0;
    }

    /** -1 for a value. */
    int line() {
        return line;
    }

    public DriverInput workedBy(DriverInput.Control control) {
        if (condition == null) {
            return new DriverInput(control, -1, line, "", closed -> (closed != 0) == closedIsHigh ? 1 : 0);
        }
        double whenClosed = condition.example(true);
        double whenOpen = condition.example(false);
        return new DriverInput(control, -1, -1, condition.value.name(), closed -> closed != 0 ? whenClosed : whenOpen);
    }
}
