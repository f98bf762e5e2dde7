package io.canticle.car.controls;

import static java.util.Objects.requireNonNull;

import io.canticle.car.messages.ValueCondition;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Value;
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

    /** The level's key, if it is not null, says whether a line is high or low while the switch is closed. */
    public Contact(ModuleContext context, String name, @Nullable String levelKey) {
        Settings settings = context.settings();
        boolean isValue = isValue(settings, name, "_gpio");
        closedIsHigh = isValue
                || levelKey == null
                || settings.choice(levelKey, "high", List.of("high", "low")).equals("high");
        input = isValue ? null : context.input(name + "_gpio", !closedIsHigh);
        line = isValue ? -1 : settings.integer(name + "_gpio", null, 0, Integer.MAX_VALUE);
        condition = isValue ? ValueCondition.of(context, settings, name + "_value") : null;
        if (condition != null) {
            requireCritical(context, name + "_value", condition.value);
        }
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

    static void requireCritical(ModuleContext context, String key, Value value) {
        context.onceSetUp(_ -> {
            if (!value.isCritical()) {
                throw context.settings()
                        .error(
                                key,
                                value.name()
                                        + " could be lost with no fault; set critical = true where it is received,"
                                        + " with a timeout of 500 ms at most");
            }
        });
    }

    /** 1 while it is closed, 0 while it is open, and NaN while that is unknown. */
    public double read() {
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
