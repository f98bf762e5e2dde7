package io.canticle.car.signals;

import io.canticle.car.controls.Cockpit;
import io.canticle.car.controls.Derived;
import io.canticle.car.controls.DriverInput;
import io.canticle.car.controls.PublishedLine;
import io.canticle.car.messages.ValueCondition;
import io.canticle.module.Interlock;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.VehicleModule;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** On or off by conditions on other values, with hysteresis and delays. It can drive a pin, and raise an interlock. */
@SuppressWarnings("NullAway.Init")
public final class Switch implements VehicleModule, Cockpit, Derived {
    /** Until its values are first known, or for this long, it is off, and an interlock blocks with no report. */
    private static final long FIRST_VALUE_NS = 1_000_000_000;

    private ModuleContext context;
    private ValueCondition[] toOn;
    private ValueCondition[] toOff;
    private ValueCondition[] onlyWhile;
    private String whenUnknown;
    private long onDelayNs;
    private long offDelayNs;
    private PublishedLine output;
    private @Nullable Interlock interlock;
    private boolean begun;
    private boolean toggles;
    private boolean released;
    private boolean toggled;

    private boolean on;
    private long agreedNs;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        Settings settings = context.settings();
        toOn = ValueCondition.allOf(context, settings, "on");
        toOff = ValueCondition.allOf(context, settings, "off");
        onlyWhile = ValueCondition.allOf(context, settings, "only_while");
        if (toOn.length == 0) {
            throw settings.error("on", "say when it is on, such as { value = \"wires.coolant\", above = \"60 C\" }");
        }
        whenUnknown = settings.choice("unknown", "on", List.of("on", "off", "hold", "unknown"));
        toggles = settings.flag("toggle", false);
        if (toggles && (toOff.length > 0 || settings.has("interlock"))) {
            throw settings.error("toggle", "a toggle takes no off and no interlock; only_while can turn it off");
        }
        onDelayNs = settings.duration("on_delay", "0 s", "0 s", "1 h").toNanos();
        offDelayNs = settings.duration("off_delay", "0 s", "0 s", "1 h").toNanos();
        output = new PublishedLine(context, "on", "gpio", false);
        if (settings.has("interlock")) {
            context.critical();
            interlock = context.interlock(settings.text("interlock", null));
        }
        context.onceSetUp(_ -> requireHysteresis(settings));
        context.bus().every(context.tick(), "switch", this::step);
    }

    /** With the two swapped, it would be on wherever both hold, and have no band. */
    private void requireHysteresis(Settings settings) {
        for (ValueCondition up : toOn) {
            for (ValueCondition down : toOff) {
                if (up.value.name().equals(down.value.name()) && up.overlaps(down)) {
                    throw settings.error("off", "this can hold together with on; leave a band between the two");
                }
            }
        }
    }

    /**
     * 1 if any holds, 0 if none does, and NaN if that cannot be told. With {@code holds} at 0, likewise if any fails.
     */
    private static double any(ValueCondition[] conditions, double holds) {
        double found = 0;
        for (ValueCondition condition : conditions) {
            double result = condition.test();
            found = found == 1 || result == holds ? 1 : Double.isNaN(result) ? Double.NaN : found;
        }
        return found;
    }

    private void step() {
        boolean wasBegun = begun;
        // With no condition for off, it is off whenever no condition for on holds.
        double stays = on && toOff.length > 0 ? any(toOff, 0) : 0;
        double asked = any(toOn, 1) == 1 || stays == 1 ? 1 : any(toOn, 1) + stays;
        double forbidden = any(onlyWhile, 0);
        if (toggles) {
            // A button that is down at the start, or when its value returns, is no press.
            toggled = forbidden != 1 && toggled != (released && asked == 1);
            released = asked == 0;
            asked = toggled ? 1 : 0;
        }
        double wish = forbidden == 1 || asked == 0 ? 0 : asked + forbidden;
        boolean wanted =
                Double.isNaN(wish) ? whenUnknown.equals("on") || (whenUnknown.equals("hold") && on) : wish == 1;
        begun |= !Double.isNaN(wish) || context.sinceStartNs() >= FIRST_VALUE_NS;
        agreedNs = wanted == on || !wasBegun ? context.nowNs() : agreedNs;
        if (begun && context.nowNs() - agreedNs >= (wanted ? onDelayNs : offDelayNs)) {
            on = wanted;
        }
        boolean unknown = Double.isNaN(wish) && whenUnknown.equals("unknown");
        if (unknown) {
            on = false;
            output.setUnknown();
        } else {
            output.set(on);
        }
        if (interlock != null && begun) {
            interlock.set(on || unknown);
        }
    }

    /** Of two links to one value, the first counts. */
    @Override
    public List<Link> links() {
        String made = context.name() + ".on";
        return Stream.of(
                        Stream.of(toOff)
                                .map(when -> new Link(
                                        made,
                                        when.value.name(),
                                        wanted -> wanted == 0 ? when.example(true) : Double.NaN)),
                        Stream.of(toOn)
                                .map(when -> new Link(made, when.value.name(), wanted -> when.example(wanted != 0))),
                        Stream.of(onlyWhile).map(when -> new Link(made, when.value.name(), _ -> when.example(true))))
                .flatMap(links -> links)
                .toList();
    }

    /** A healthy car raises no interlock. */
    @Override
    public List<DriverInput> driverInputs() {
        return Stream.of(toOff.length > 0 ? toOff : toOn)
                .filter(_ -> interlock != null)
                .map(condition -> {
                    double healthy = condition.example(toOff.length > 0);
                    return new DriverInput(DriverInput.Control.NONE, -1, -1, condition.value.name(), _ -> healthy);
                })
                .toList();
    }

    @Override
    public int status() {
        return on ? 1 : 0;
    }
}
