package io.canticle.car.controls;

import io.canticle.car.messages.UnitNames;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Tunable;
import io.canticle.module.Value;
import java.util.stream.Stream;

/** The published limits that the drive obeys. The least counts, so a limit can only ever lower torque. */
public final class TorqueLimits {
    /** The second event is only shown as what blocks, and never reported. */
    private record Limit(Value value, boolean ofBraking, Event unknown, Event zero) {}

    private final Limit[] limits;

    TorqueLimits(ModuleContext context) {
        limits = Stream.concat(read(context, "limits", false), read(context, "regeneration_limits", true))
                .toArray(Limit[]::new);
    }

    private static Stream<Limit> read(ModuleContext context, String key, boolean ofBraking) {
        Settings settings = context.settings();
        return settings.texts(key).stream()
                .map(name -> new Limit(
                        UnitNames.read(context, settings, key, name, "%"),
                        ofBraking,
                        context.fault("a limit on torque is unknown; no torque until the pedal is released, and " + name
                                + " is known"),
                        context.event("a limit on torque is at zero: " + name)));
    }

    /** A limit can be tuned down and back up, but never past what the configuration allows. */
    public static Tunable tunable(ModuleContext context, String key, String unit, double configured) {
        return context.tunable(key, new Tunable.Range(unit, 0, configured, false), configured);
    }

    /**
     * The request within the limits for its direction. NaN if it or one of those is unknown, which is reported in
     * drive.
     */
    double apply(double request, boolean driving) {
        double least = Math.abs(request);
        for (Limit limit : limits) {
            double most = limit.value.get();
            boolean counts = limit.ofBraking == request < 0;
            least = counts ? Math.min(least, Math.max(most, 0)) : least;
            boolean missing = counts && driving && Double.isNaN(most) && !Double.isNaN(request);
            if (missing) {
                limit.unknown.reportOnceASecond();
            }
            limit.unknown.showAsBlocking(missing);
            // Before high voltage is on, many a limit is rightly zero.
            limit.zero.showAsBlocking(driving && !limit.ofBraking && most <= 0);
        }
        return request < 0 ? 0 - least : least;
    }
}
