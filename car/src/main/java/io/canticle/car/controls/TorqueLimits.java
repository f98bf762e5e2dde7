package io.canticle.car.controls;

import io.canticle.car.messages.UnitNames;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Tunable;
import io.canticle.module.Value;
import org.jspecify.annotations.Nullable;

/** The published limits that the drive obeys. The least counts, so a limit can only ever lower torque. */
public final class TorqueLimits {
    private final Value[] driving;
    private final Value[] braking;
    private final @Nullable Event unknown;

    /** Only shown as what blocks, and never reported. */
    private final @Nullable Event zero;

    TorqueLimits(ModuleContext context) {
        driving = read(context, "limits");
        braking = read(context, "regeneration_limits");
        unknown = driving.length + braking.length == 0
                ? null
                : context.fault("a limit on torque is unknown; no torque until the pedal is released");
        zero = driving.length == 0 ? null : context.event("a limit on torque is at zero");
    }

    private static Value[] read(ModuleContext context, String key) {
        Settings settings = context.settings();
        return settings.texts(key).stream()
                .map(name -> UnitNames.read(context, settings, key, name, "%"))
                .toArray(Value[]::new);
    }

    /** A limit can be tuned down and back up, but never past what the configuration allows. */
    public static Tunable tunable(ModuleContext context, String key, String unit, double configured) {
        return context.tunable(key, new Tunable.Range(unit, 0, configured, false), configured);
    }

    /** The request within the limits for its direction. NaN if it or one of those is unknown. */
    double apply(double request) {
        double least = Math.abs(request);
        for (Value limit : request < 0 ? braking : driving) {
            least = Math.min(least, Math.max(limit.get(), 0));
        }
        if (zero != null) {
            zero.showAsBlocking(isAnyZero());
        }
        return request < 0 ? 0 - least : least;
    }

    private boolean isAnyZero() {
        for (Value limit : driving) {
            if (limit.get() <= 0) {
                return true;
            }
        }
        return false;
    }

    /** In drive, when {@link #apply} has given NaN for a known request. */
    void reportUnknown() {
        if (unknown != null) {
            unknown.reportOnceASecond();
            unknown.showAsBlocking(true);
        }
    }

    void showAsKnown() {
        if (unknown != null) {
            unknown.showAsBlocking(false);
        }
    }
}
