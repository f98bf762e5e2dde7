package io.canticle.car.controls;

import io.canticle.car.messages.Curve;
import io.canticle.car.messages.UnitNames;
import io.canticle.module.ModuleContext;
import io.canticle.module.RuleBook;
import io.canticle.module.Settings;
import io.canticle.module.Tunable;
import io.canticle.module.Value;
import io.canticle.text.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** From accelerator travel to torque, both in percent, with regeneration where the pedal is released. */
final class TorqueMap {
    /** A speed above this is an unsigned one that has wrapped, as the motor turns backwards. */
    private static final double FASTEST_RPM = 32_767;

    private static final double SLOWEST_FSAE_KMH = 5;

    private final double released;
    private final Tunable points;
    private final @Nullable Tunable regeneration;
    private final double minimumSpeed;
    private final @Nullable Value speed;
    private final Settings settings;
    private final @Nullable DrivingModes modes;

    /** The share of regeneration, by the brake's travel. */
    private final Curve byBrake;

    private boolean isRpm;

    TorqueMap(ModuleContext context, double released) {
        settings = context.settings();
        this.released = released;
        double[] given = DrivingModes.readMap(settings);
        points = context.tunable("torque_map", new Tunable.Range("%", 0, 100, true), given);
        double most = settings.quantity("regeneration", "0 %", "%", 0, 100);
        regeneration = most > 0 ? TorqueLimits.tunable(context, "regeneration", "%", most) : null;
        modes = settings.has("modes") ? new DrivingModes(context, given, most) : null;
        double[] shares = settings.has("regeneration_map")
                ? settings.quantities("regeneration_map", "%", 0, 100)
                : new double[] {100, 100};
        if (shares.length < 2 || (most == 0 && settings.has("regeneration_map"))) {
            throw settings.error(
                    "regeneration_map", "give two or more shares, and the regeneration that they are shares of");
        }
        byBrake = Curve.even(shares);
        minimumSpeed = settings.quantity("regeneration_above", "500 rpm", "rpm", 100, 20_000);
        String source = settings.text("speed", "inverter.speed");
        speed = most > 0 ? context.read(source, settings, "speed", this::checkUnit) : null;

        double rpmPerKmh = settings.has("rpm_per_kmh") ? settings.quantity("rpm_per_kmh", null, "rpm", 1, 1000) : 0;
        if (most > 0
                && context.ruleBook() == RuleBook.FSAE
                && !(rpmPerKmh > 0 && minimumSpeed >= SLOWEST_FSAE_KMH * rpmPerKmh)) {
            throw settings.error(
                    rpmPerKmh > 0 ? "regeneration_above" : "regeneration",
                    "Formula SAE forbids regeneration up to 5 km/h; give rpm_per_kmh, and five times that or more as"
                            + " regeneration_above");
        }
    }

    private void checkUnit(Value value) {
        isRpm = !UnitNames.differ(value.unit(), "rpm");
        if (!isRpm) {
            settings.warn(
                    "speed",
                    value.name() + " is in " + Text.quote(value.unit())
                            + " and not in rpm, so there is no regeneration");
        }
    }

    List<DriverInput> driverInputs() {
        return modes == null ? List.of() : modes.driverInputs();
    }

    /** Call it on each tick. */
    void step() {
        if (modes != null) {
            modes.step();
        }
    }

    double torque(double travel, double brakeTravel) {
        if (travel <= released) {
            double most = regeneration == null
                    ? 0
                    : modes == null ? regeneration.get() : Math.min(regeneration.get(), modes.regeneration());
            return -most * fade() * (byBrake.at(brakeTravel) / 100);
        }
        double position = (travel - released) / (100 - released) * (points.count() - 1);
        int below = Math.min((int) position, points.count() - 2);
        double torque = points.get(below) + (points.get(below + 1) - points.get(below)) * (position - below);
        return modes == null ? torque : Math.min(torque, modes.torque(100 * position / (points.count() - 1)));
    }

    /**
     * The share of regeneration to apply. It is 0 at an unknown or backward speed and up to the minimum speed, and
     * rises to 1 at twice the minimum.
     */
    private double fade() {
        double rpm = speed == null || !isRpm ? Double.NaN : speed.get();
        return rpm > minimumSpeed && rpm <= FASTEST_RPM ? Math.min(rpm / minimumSpeed - 1, 1) : 0;
    }
}
