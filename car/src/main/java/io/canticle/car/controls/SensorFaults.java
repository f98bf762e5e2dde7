package io.canticle.car.controls;

import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Names the sensors that have made the pedals implausible. It decides nothing. */
final class SensorFaults {
    private static final class Check {
        final Event fault;
        final BooleanSupplier fails;
        boolean reported;

        Check(Event fault, BooleanSupplier fails) {
            this.fault = fault;
            this.fails = fails;
        }
    }

    private final ModuleContext context;
    private final List<Check> checks = new ArrayList<>();

    SensorFaults(
            ModuleContext context,
            SensorPair accelerator,
            PedalSensor brake,
            @Nullable PedalSensor secondBrake,
            double maxBrakeDisagreement) {
        this.context = context;
        addRange("accelerator sensor 1", accelerator.first);
        addRange("accelerator sensor 2", accelerator.second);
        add("the accelerator's sensors disagree", accelerator::disagree);
        add("the accelerator's sensors read the same, so their wires may be shorted", accelerator::isShorted);
        addRange(secondBrake == null ? "brake sensor" : "brake sensor 1", brake);
        if (secondBrake != null) {
            addRange("brake sensor 2", secondBrake);
            add(
                    "the brake's sensors disagree",
                    () -> Math.abs(brake.travel() - secondBrake.travel()) > maxBrakeDisagreement);
        }
    }

    private void addRange(String name, PedalSensor sensor) {
        add(
                name
                        + (sensor.channel < 0
                                ? " is unknown or out of range"
                                : " is out of range, on channel " + sensor.channel),
                () -> Double.isNaN(sensor.travel()));
    }

    private void add(String text, BooleanSupplier fails) {
        checks.add(new Check(context.fault(text), fails));
    }

    /** On each tick. Each cause is reported once for as long as the pedals count as implausible. */
    void check(boolean implausible) {
        for (int i = 0; i < checks.size(); i++) {
            Check check = checks.get(i);
            boolean fails = implausible && check.fails.getAsBoolean();
            if (fails && !check.reported) {
                check.fault.report();
            }
            check.reported = implausible && (check.reported || fails);
            check.fault.showAsBlocking(fails);
        }
    }
}
