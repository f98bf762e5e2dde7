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
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns two accelerator sensors and a brake sensor into a torque request, under the plausibility rules. */
@SuppressWarnings("NullAway.Init")
public final class Pedals implements VehicleModule, PedalBox, Cockpit {
    /** Time with implausible readings adds up, and plausible time reduces it this many times more slowly. */
    private static final int FORGETTING = 200;

    private ModuleContext context;
    private SensorPair accelerator;
    private PedalSensor brake;
    private @Nullable PedalSensor secondBrake;
    private double maxBrakeDisagreement;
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
    private SensorFaults sensorFaults;

    /** Formula Student wants the battery's relays open after a broken wire, where others only end torque. */
    private @Nullable Interlock wireBroken;

    private boolean begun;
    private boolean hasValues;
    private boolean heard;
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
        PedalSensor first = new PedalSensor(context, "accelerator1", margin);
        PedalSensor second = new PedalSensor(context, "accelerator2", margin);
        brake = new PedalSensor(context, "brake", margin);
        if (settings.has("brake2_channel") || settings.has("brake2_value")) {
            secondBrake = new PedalSensor(context, "brake2", margin);
            maxBrakeDisagreement = settings.quantity("max_brake_disagreement", "30 %", "%", 1, 100);
        }
        List<String> sources = Stream.concat(Stream.of(first, second, brake), Stream.ofNullable(secondBrake))
                .map(PedalSensor::source)
                .toList();
        if (Set.copyOf(sources).size() < sources.size()) {
            throw settings.error("the sensors need different channels or values");
        }
        hasValues = sources.stream().anyMatch(source -> !source.matches("\\d+"));
        accelerator = new SensorPair(first, second, context);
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
        sensorFaults = new SensorFaults(context, accelerator, brake, secondBrake, maxBrakeDisagreement);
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
        double braking = brakeTravel();
        // Values that come in frames are unknown until the first, and their own interlock blocks meanwhile.
        heard |= !hasValues || (agree && braking >= 0) || !context.isBlocked();
        double least = accelerator.least();
        double most = accelerator.most();
        checkRules((agree && braking >= 0) || !heard, most, braking);

        if (wireBroken != null) {
            wireBroken.set(implausible && !(least >= 0 && braking >= 0));
        }
        sensorFaults.check(implausible);
        implausibleEvent.showAsBlocking(implausible);
        conflictEvent.showAsBlocking(conflict);
        double smoothing = (double) tickNs / (tickNs + Math.round(1e6 * filterMs.get()));
        // The filter smooths only a rising pedal: letting go takes effect at once.
        filtered = least >= 0 ? Math.min(least, filtered + smoothing * (least - filtered)) : 0;
        boolean allowed = !implausible && !conflict && least >= 0 && braking >= 0;
        map.step();
        double torque = allowed ? map.torque(filtered, braking) : 0;
        torqueOut.set(torque < 0 && most > released ? 0 : torque);
        acceleratorOut.set(most);
        brakeOut.set(braking);
        brakingOut.set(braking <= brakePressed ? 0 : 1);
        statusOut.set(status());
    }

    /** The further of two sensors, or NaN if they disagree. */
    private double brakeTravel() {
        double first = brake.travel();
        double second = secondBrake == null ? first : secondBrake.travel();
        return Math.abs(first - second) <= maxBrakeDisagreement ? Math.max(first, second) : Double.NaN;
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
        return sensor(sensor).channel;
    }

    @Override
    public int counts(int sensor, double percent) {
        return (int) Math.round(sensor(sensor).reading(percent));
    }

    @Override
    public List<DriverInput> driverInputs() {
        List<DriverInput> inputs = new ArrayList<>(map.driverInputs());
        inputs.add(accelerator.first.workedBy(DriverInput.Control.ACCELERATOR1));
        inputs.add(accelerator.second.workedBy(DriverInput.Control.ACCELERATOR2));
        inputs.add(brake.workedBy(DriverInput.Control.BRAKE));
        if (secondBrake != null) {
            inputs.add(secondBrake.workedBy(DriverInput.Control.BRAKE));
        }
        return inputs;
    }

    private PedalSensor sensor(int index) {
        return index == 0 ? accelerator.first : index == 1 ? accelerator.second : brake;
    }
}
