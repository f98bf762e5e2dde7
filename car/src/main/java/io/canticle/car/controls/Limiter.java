package io.canticle.car.controls;

import io.canticle.car.messages.NeededValues;
import io.canticle.car.messages.UnitNames;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.RuleBook;
import io.canticle.module.Settings;
import io.canticle.module.Tunable;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Publishes how much torque the battery's power, the BMS's current limits and the temperatures allow, for the drive.
 *
 * <p>Power is worked out from speed and torque, since a measurement comes too late to prevent a peak. Where one is
 * given, it corrects an efficiency that was set too high. Any input that is unknown makes its limit unknown.
 */
@SuppressWarnings("NullAway.Init")
public final class Limiter implements VehicleModule {
    private static final double RADIANS_PER_SECOND_PER_RPM = Math.PI / 30;

    // The correction falls by the share of an excess in the first time, and rises by that of a shortfall in the second.
    private static final double CUTS_IN_SECONDS = 0.15;
    private static final double RECOVERS_IN_SECONDS = 1;

    /** Further below the corrected limit than this share, the limit is not what holds the power down. */
    private static final double NEAR = 0.15;
    /** The correction then has no evidence, and is forgotten slowly. */
    private static final double FORGETS_IN_SECONDS = 20;
    /** No wrong efficiency explains a correction below this. */
    private static final double REPORTED_CORRECTION = 0.7;
    /** Torque that fades in as it gets warmer than this means that the two temperatures are swapped. */
    private static final double WARMEST_COLD = 30;

    private static final double LEAST_CORRECTION = 0.3;

    private static final double MOST_FS_AMPS = 500;
    private static final double MOST_KILOWATTS = 80;

    /** Torque fades out between two temperatures. */
    private record Derating(Value temperature, double from, double to, Event reached) {
        double share() {
            double celsius = temperature.get();
            return Double.isNaN(celsius) ? Double.NaN : Math.clamp((to - celsius) / (to - from), 0, 1);
        }
    }

    private ModuleContext context;
    private Tunable kilowatts;
    private double efficiency;
    private double stallWatts;
    private double aim;
    private double tickSeconds;
    private DoubleSupplier fullTorque;
    private Value speed;
    private @Nullable Value lowerPower;
    private @Nullable Value voltage;
    private @Nullable Value current;
    private @Nullable Value dischargeLimit;
    private @Nullable Value chargeLimit;
    private Derating[] deratings;
    private Value torqueOut;
    private Value regenerationOut;
    private Value powerOut;
    private Event cutHard;
    private double correction = 1;
    private double sag;
    private SpeedForecast forecast;
    private NeededValues inputs;

    /** The rule book's, where the voltage is known. */
    private double mostAmps = Double.POSITIVE_INFINITY;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        context.critical();
        Settings settings = context.settings();
        inputs = new NeededValues(context, "is unknown, so there is no torque");
        kilowatts = TorqueLimits.tunable(context, "power", "kW", settings.quantity("power", "80 kW", "kW", 0, 2000));
        efficiency = settings.quantity("efficiency", "85 %", "%", 30, 100) / 100;
        stallWatts = 1000 * settings.quantity("stall_loss", "0 kW", "kW", 0, 200);
        aim = 1 - settings.quantity("margin", "2 %", "%", 0, 30) / 100;
        sag = settings.quantity("sag", "10 %", "%", 0, 40) / 100;
        forecast = new SpeedForecast(settings.duration("delay", "30 ms", "1 ms", "500 ms"), context.tick());
        cutHard = context.fault("measured power is far over the limit, and torque is cut; check the current's scale");
        tickSeconds = context.tick().toNanos() / 1e9;
        String inverter = settings.text("inverter", "inverter");
        speed = need(settings, "inverter", inverter + ".speed", "rpm");
        if (settings.has("full_torque")) {
            double given = settings.quantity("full_torque", null, "Nm", 1, 20_000);
            fullTorque = () -> given;
        } else {
            fullTorque = UnitNames.read(context, settings, "full_torque", inverter + ".full_torque", "Nm")::get;
        }
        lowerPower = optional("power_value", "kW");
        voltage = optional("voltage", "V");
        current = optional("current", "A");
        dischargeLimit = optional("discharge_limit", "A");
        chargeLimit = optional("charge_limit", "A");
        if (voltage == null && (current != null || dischargeLimit != null || chargeLimit != null)) {
            throw settings.error("a current needs the battery's voltage too, such as voltage = \"bms.voltage\"");
        }
        if (context.ruleBook() != RuleBook.NONE && kilowatts.get() > MOST_KILOWATTS) {
            settings.warn("power", "the rule book allows 80 kW");
        }
        mostAmps = context.ruleBook() == RuleBook.FS && voltage != null ? MOST_FS_AMPS : mostAmps;
        deratings = settings.tables("temperatures").stream().map(this::derating).toArray(Derating[]::new);
        torqueOut = context.publish("torque", "%", context.tick());
        regenerationOut = context.publish("regeneration", "%", context.tick());
        powerOut = context.publish("power", "kW", context.tick());
        context.bus().every(context.tick(), "limits", this::step);
        context.onceSetUp(peers -> LimiterCheck.run(context.name(), settings, peers));
    }

    private @Nullable Value optional(String key, String unit) {
        Settings settings = context.settings();
        return settings.has(key) ? need(settings, key, settings.text(key, null), unit) : null;
    }

    private Value need(Settings table, String key, String name, String unit) {
        Value value = UnitNames.read(context, table, key, name, unit);
        // These two are not needed for driving.
        if (!key.equals("charge_limit")
                && (!key.equals("voltage") || table.has("current") || table.has("discharge_limit"))) {
            inputs.add(name, value);
        }
        return value;
    }

    private Derating derating(Settings table) {
        double from = table.quantity("from", null, "C", -50, 300);
        Derating derating = new Derating(
                need(table, "value", table.text("value", null), "C"),
                from,
                table.quantity("to", null, "C", -50, 300),
                context.fault(table.text("value", null) + " is past its limit, so there is no torque"));
        if (derating.to == from) {
            throw table.error("to", "this must differ from the temperature at which torque begins to fade");
        }
        if (derating.to < from && from > WARMEST_COLD) {
            throw table.error("to", "this would give no torque until it is hot; swap from and to");
        }
        return derating;
    }

    private void step() {
        double volts = voltage == null ? Double.NaN : voltage.get();
        double watts = 1000 * (lowerPower == null ? kilowatts.get() : Math.min(kilowatts.get(), lowerPower.get()));
        double amps = dischargeLimit == null ? mostAmps : Math.min(dischargeLimit.get(), mostAmps);
        double allowedWatts = aim * (amps == Double.POSITIVE_INFINITY ? watts : Math.min(watts, wattsAt(amps, volts)));
        double measuredWatts = current == null ? Double.NaN : volts * current.get();
        correct(measuredWatts / allowedWatts - 1);
        double share = 1;
        for (Derating derating : deratings) {
            share = Math.min(share, derating.share());
            if (derating.share() == 0) {
                derating.reached.reportOnceASecond();
            }
            derating.reached.showAsBlocking(derating.share() == 0);
        }
        inputs.check();
        double atFullTorque = fullTorque.getAsDouble()
                * Math.max(forecast.next(Math.abs(speed.get())), 1)
                * RADIANS_PER_SECOND_PER_RPM;
        double driving = Math.min(share, shareFor(allowedWatts * correction, atFullTorque / efficiency, stallWatts));
        torqueOut.set(current != null && Double.isNaN(measuredWatts) ? Double.NaN : 100 * driving);
        // Losses only lessen what reaches the battery, so none are counted here.
        double chargingAmps = chargeLimit == null ? mostAmps : Math.min(Math.abs(chargeLimit.get()), mostAmps);
        double braking =
                chargingAmps == Double.POSITIVE_INFINITY ? 1 : shareFor(aim * volts * chargingAmps, atFullTorque, 0);
        regenerationOut.set(100 * Math.min(share, braking));
        powerOut.set(measuredWatts / 1000);
    }

    /** What the battery gives at this current. Its voltage falls on the way there from the present current. */
    private double wattsAt(double amps, double volts) {
        double furtherAmps = amps - (current == null ? 0 : current.get());
        return volts * (amps - sag * Math.min(Math.max(furtherAmps, 0), 2 * amps));
    }

    private void correct(double excess) {
        if (!Double.isFinite(excess)) {
            return;
        }
        boolean holdsPowerDown = 1 + excess > correction * (1 - NEAR);
        double seconds = excess > 0 ? CUTS_IN_SECONDS : holdsPowerDown ? RECOVERS_IN_SECONDS : FORGETS_IN_SECONDS;
        double before = correction;
        correction = Math.clamp(before * (1 - Math.clamp(excess, -1, 1) * tickSeconds / seconds), LEAST_CORRECTION, 1);
        if (correction < REPORTED_CORRECTION && before >= REPORTED_CORRECTION) {
            cutHard.report();
        }
    }

    /**
     * The share of full torque that takes this power, where one part of the power goes with torque and the other with
     * its square. No power means no torque, even at a standstill.
     */
    private static double shareFor(double allowedWatts, double linearWatts, double squareWatts) {
        double allowed = Math.max(allowedWatts, 0);
        return 2 * allowed / (linearWatts + Math.sqrt(linearWatts * linearWatts + 4 * squareWatts * allowed));
    }
}
