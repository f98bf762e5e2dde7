package io.canticle.module;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.can.CanFrame;
import io.canticle.sim.ModuleBench;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;

/** A team's own pedals, drive, splitter and inverters, written against the public API alone. */
final class GateBench {
    final ModuleBench bench = new ModuleBench();
    final List<String> warnings = new ArrayList<>();

    double pedals;
    double drive;
    double state = 3;
    double askedState = 3;
    boolean blocked;
    boolean ready = true;
    final double[] asked;
    final double[] rpm;
    final double[] given;
    boolean enabled;

    /** After each motor's command. */
    Runnable onCommand = () -> {};

    /** Each motor is in a module of its own, whose period is that many ticks. */
    GateBench(double[] fullTorquesNm, int... ticks) {
        asked = new double[ticks.length];
        given = new double[ticks.length];
        rpm = new double[ticks.length];
        Arrays.fill(rpm, 1000);
        add("feet", Map.of(), context -> {
            context.role(Role.PEDALS);
            publish(context, "accelerator", () -> 0);
            publish(context, "brake", () -> 0);
            publish(context, "torque", () -> pedals);
        });
        add("states", Map.of(), context -> {
            context.role(Role.DRIVE);
            Interlock interlock = context.interlock("blocks");
            context.bus().every(context.tick(), "block", () -> interlock.set(blocked));
            publish(context, "state", () -> state);
            publish(context, "torque", () -> drive);
        });
        add("split", Map.of(), context -> {
            publish(context, "state", () -> askedState);
            publish(context, "torque", () -> 100);
            IntStream.range(0, asked.length).forEach(motor -> publish(context, "m" + motor, () -> asked[motor]));
        });
        IntStream.range(0, ticks.length)
                .forEach(motor -> add(
                        "inverter" + motor,
                        Map.of("drive", "split", "torques", List.of("split.m" + motor)),
                        context -> command(context, motor, fullTorquesNm[motor], ticks[motor])));
    }

    static GateBench ofMotors(int count) {
        return new GateBench(
                new double[count], IntStream.generate(() -> 1).limit(count).toArray());
    }

    void add(String name, Map<String, ?> values, VehicleModule module) {
        bench.add(name, module, settings(values, warnings));
    }

    static Settings settings(Map<String, ?> values, List<String> warnings) {
        Map<String, Settings.Entry> entries = new HashMap<>();
        values.forEach((key, value) -> entries.put(key, new Settings.Entry(value, 0)));
        return new Settings(
                new Settings.Source() {
                    @Override
                    public String file() {
                        return "test";
                    }

                    @Override
                    public String read(String name) {
                        throw new UnsupportedOperationException();
                    }

                    @Override
                    public void warn(String warning) {
                        warnings.add(warning);
                    }
                },
                "module",
                0,
                entries);
    }

    static void publish(ModuleContext context, String name, DoubleSupplier number) {
        Value value = context.publish(name, "", context.tick());
        context.bus().every(context.tick(), name, () -> value.set(number.getAsDouble()));
    }

    private void command(ModuleContext context, int index, double fullTorqueNm, int ticks) {
        TorqueGate gate = context.inverter();
        Value speed = context.publish("speed", "rpm", context.tick());
        TorqueGate.Motor motor = gate.motor(speed, fullTorqueNm);
        Duration period = context.tick().multipliedBy(ticks);
        Outbox outbox = context.bus()
                .outbox("torque", new CanFrame().standard(0x100 + index))
                .sentEvery(period)
                .commandsTorque();
        context.bus()
                .every(period, "torque", () -> {
                    speed.set(rpm[index]);
                    enabled = gate.mayEnable();
                    gate.setReady(ready || index > 0);
                    given[index] = motor.percent();
                    outbox.send();
                    onCommand.run();
                })
                .sends(outbox);
    }

    /** The pedals and the drive agree. Two ticks let torque move from one motor to another. */
    @CanIgnoreReturnValue
    double[] ask(double driver, double... motors) {
        pedals = driver;
        drive = driver;
        System.arraycopy(motors, 0, asked, 0, motors.length);
        return ticks(2);
    }

    @CanIgnoreReturnValue
    double[] ticks(int count) {
        if (bench.host().scheduler().ticks() == 0) {
            bench.run(Duration.ofMillis(5));
        }
        bench.run(Duration.ofMillis(10L * count));
        return given;
    }

    List<String> faults() {
        return bench.host().events().stream()
                .filter(event -> event.isFault() && event.count() > 0)
                .map(Event::text)
                .toList();
    }

    boolean blocks(String words) {
        return bench.host().events().stream()
                .anyMatch(event -> event.isBlocking() && event.text().contains(words));
    }
}
