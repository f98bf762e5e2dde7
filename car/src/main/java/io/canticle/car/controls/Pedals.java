package io.canticle.car.controls;

import io.canticle.module.Event;
import io.canticle.module.Interlock;
import io.canticle.module.ModuleContext;
import io.canticle.module.Role;
import io.canticle.module.RuleBook;
import io.canticle.module.Settings;
import io.canticle.module.Tunable;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.time.Duration;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns two accelerator sensors and a brake sensor into a torque request, under the plausibility rules. */
@SuppressWarnings("NullAway.Init")
public final class Pedals implements VehicleModule, PedalBox {
    /** Time with implausible readings adds up, and plausible time reduces it this many times more slowly. */
    private static final int FORGETTING = 200;

    private ModuleContext context;
    private SensorPair accelerator;
    private PedalSensor brake;
    private TorqueMap map;
    private long graceNs;
    private double brakePressed;
    private double conflictTravel;
    private double released;
    private long tickNs;
    private Tunable filterMs;

    private Value acceleratorOut;
    private Value brakeOut;
    private Value brakingOut;
    private Value torqueOut;
    private Value statusOut;
    private Event implausibleEvent;
    private Event conflictEvent;

    /** Formula Student wants the battery's relays open after a broken wire, where others only end torque. */
    private @Nullable Interlock wireBroken;

    private boolean begun;
    private long readNs;
    private long implausibleForNs;
    private boolean implausible;
    private boolean conflict;
    private double filtered;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        context.role(Role.PEDALS);
        Settings settings = context.settings();
        double margin = settings.quantity("range_margin", "10 %", "%", 1, 25);
        PedalSensor first = PedalSensor.of(context, "accelerator1", margin);
        PedalSensor second = PedalSensor.of(context, "accelerator2", margin);
        brake = PedalSensor.of(context, "brake", margin);
        if (Stream.of(first, second, brake).map(PedalSensor::channel).distinct().count() < 3) {
            throw settings.error("the three sensors need three different channels");
        }
        accelerator = new SensorPair(first, second, settings);
        // The rule book's 100 ms are measured at the inverter, which may be two frames and two boards away.
        graceNs = settings.duration("implausible_after", "70 ms", "0 ms", "500 ms")
                .toNanos();
        brakePressed = settings.quantity("brake_pressed", "10 %", "%", 1, 90);
        // Formula Student leaves the accelerator with the brake to the hardware's plausibility device.
        conflictTravel = context.ruleBook() == RuleBook.FS && !settings.has("brake_conflict")
                ? Double.POSITIVE_INFINITY
                : settings.quantity("brake_conflict", "25 %", "%", 1, 50);
        released = settings.quantity("released", "5 %", "%", 1, Math.min(conflictTravel, 20));
        tickNs = context.tick().toNanos();
        filterMs = context.tunable(
                "filter",
                new Tunable.Range("ms", 0, 200, false),
                settings.duration("filter", "20 ms", "0 ms", "200 ms").toNanos() / 1e6);
        map = new TorqueMap(context, released);

        Duration maxAge = context.tick();
        acceleratorOut = context.publish("accelerator", "%", maxAge);
        brakeOut = context.publish("brake", "%", maxAge);
        brakingOut = context.publish("braking", "", maxAge);
        torqueOut = context.publish("torque", "%", maxAge);
        statusOut = context.publish("status", "", maxAge);
        implausibleEvent = context.fault(
                "the sensors disagree, are shorted or are out of range; no torque until the pedal is released");
        conflictEvent = context.fault("brake and accelerator together; no torque until the pedal is released");
        wireBroken =
                context.ruleBook() == RuleBook.FS ? context.interlock("a sensor's wire is broken or shorted") : null;
        context.bus().every(context.tick(), "read", this::read);
    }

    /** Comparisons are written so that NaN, a sensor out of range, always falls on the safe side. */
    private void read() {
        if (context.isTripped()) {
            safeState();
            return;
        }
        boolean agree = accelerator.check(released);
        double braking = brake.travel();
        double least = accelerator.least();
        double most = accelerator.most();
        checkRules(agree && braking >= 0, most, braking);

        if (wireBroken != null) {
            wireBroken.set(implausible && !(least >= 0 && braking >= 0));
        }
        implausibleEvent.showAsBlocking(implausible);
        conflictEvent.showAsBlocking(conflict);
        double smoothing = (double) tickNs / (tickNs + Math.round(1e6 * filterMs.get()));
        // The filter smooths only a rising pedal: letting go takes effect at once.
        filtered = least >= 0 ? Math.min(least, filtered + smoothing * (least - filtered)) : 0;
        boolean allowed = !implausible && !conflict && least >= 0 && braking >= 0;
        double torque = allowed ? map.torque(filtered) : 0;
        torqueOut.set(torque < 0 && most > released ? 0 : torque);
        acceleratorOut.set(most);
        brakeOut.set(braking);
        brakingOut.set(braking <= brakePressed ? 0 : 1);
        statusOut.set(status());
    }

    /** Updates both latches. Implausible time counts from the previous reading, since the fault may have begun then. */
    private void checkRules(boolean plausible, double travel, double braking) {
        long sinceNs = begun ? context.nowNs() - readNs : 0;
        readNs = context.nowNs();
        begun = true;
        implausibleForNs = Math.clamp(implausibleForNs + (plausible ? -sinceNs / FORGETTING : sinceNs), 0, graceNs);
        if (!plausible && !implausible && implausibleForNs == graceNs) {
            implausible = true;
            implausibleEvent.report();
        }
        if (braking > brakePressed && travel > conflictTravel && !conflict) {
            conflict = true;
            conflictEvent.report();
        }
        if (plausible && travel < released) {
            implausible = false;
            conflict = false;
        }
    }

    /** Publishes zero torque and unknown travel. The drive may be on another board, which this trip does not reach. */
    @Override
    public void safeState() {
        implausible = true;
        torqueOut.set(0);
        acceleratorOut.set(Double.NaN);
        brakeOut.set(Double.NaN);
        brakingOut.set(1);
        statusOut.set(status());
    }

    /** Bit 0: implausible. Bit 1: brake and accelerator together. */
    @Override
    public int status() {
        return (implausible ? 1 : 0) | (conflict ? 2 : 0);
    }

    @Override
    public int channel(int sensor) {
        return sensor(sensor).channel();
    }

    @Override
    public int counts(int sensor, double percent) {
        return sensor(sensor).counts(percent);
    }

    private PedalSensor sensor(int index) {
        return index == 0 ? accelerator.first : index == 1 ? accelerator.second : brake;
    }
}
