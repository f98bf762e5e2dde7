package io.canticle.car.signals;

import io.canticle.car.controls.Derived;
import io.canticle.car.messages.Curve;
import io.canticle.car.messages.NeededValues;
import io.canticle.car.messages.UnitNames;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.util.List;

/** Maps one value to another, such as a temperature to a limit on torque. An unknown value gives an unknown one. */
public final class CurveModule implements VehicleModule, Derived {
    private List<Link> links = List.of();

    @Override
    public void init(ModuleContext context) {
        Settings settings = context.settings();
        Value from = context.read(settings.text("value", null), settings, "value", _ -> {});
        Curve curve = Curve.read(settings, "curve");
        Value to = context.publish("value", UnitNames.usual(settings.text("unit", "%")), context.tick());
        context.onceSetUp(_ -> links = List.of(new Link(to.name(), from.name(), curve::where)));
        NeededValues needed = new NeededValues(context, "is unknown");
        needed.add(settings.text("value", null), from);
        context.bus().every(context.tick(), "curve", () -> {
            needed.check();
            to.set(curve.at(from.get()));
        });
    }

    @Override
    public List<Link> links() {
        return links;
    }
}
