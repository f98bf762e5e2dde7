package io.canticle.car.signals;

import io.canticle.car.controls.Cockpit;
import io.canticle.car.controls.DriverInput;
import io.canticle.car.messages.Curve;
import io.canticle.car.messages.UnitNames;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.util.ArrayList;
import java.util.List;

/** Publishes lines and converter channels as values. */
public final class Inputs implements VehicleModule, Cockpit {
    private final List<Runnable> readers = new ArrayList<>();
    private final List<DriverInput> wiring = new ArrayList<>();

    @Override
    public void init(ModuleContext context) {
        Settings settings = context.settings();
        for (String sort : List.of("digital", "analog")) {
            for (String name : settings.has(sort) ? settings.table(sort).keys() : List.<String>of()) {
                if (!name.matches("[A-Za-z]\\w{0,63}")) {
                    throw settings.table(sort)
                            .error(name, "a value's name has up to 64 letters, digits and _, and begins with a letter");
                }
                Settings table = settings.table(sort).table(name);
                readers.add(sort.equals("digital") ? digital(context, name, table) : analog(context, name, table));
            }
        }
        if (readers.isEmpty()) {
            throw settings.error(
                    "give it an input, such as digital.imd = { gpio = 20 } or analog.coolant = { channel = 3 }");
        }
        context.bus().every(context.tick(), "read", () -> {
            for (int i = 0; i < readers.size(); i++) {
                readers.get(i).run();
            }
        });
    }

    /** The line is pulled to 0, so that a broken wire reads so. A new level counts once it has lasted. */
    private Runnable digital(ModuleContext context, String name, Settings table) {
        boolean onIsHigh = table.choice("on", "high", List.of("high", "low")).equals("high");
        GpioInput line = context.input(table, "gpio", !onIsHigh);
        long lastingNs = table.duration("filter", "0 ms", "0 ms", "10 s").toNanos();
        Value value = context.publish(name, "", context.tick());
        double resting = table.integer("simulated", 0, 0, 1);
        wiring.add(new DriverInput(
                DriverInput.Control.WANTED_VALUE,
                -1,
                table.integer("gpio", null, 0, Integer.MAX_VALUE),
                value.name(),
                wanted -> ((Double.isNaN(wanted) ? resting : wanted) != 0) == onIsHigh ? 1 : 0));
        long[] agreedNs = {0};
        return () -> {
            double level = line.isHigh() == onIsHigh ? 1 : 0;
            boolean counts =
                    level == value.get() || Double.isNaN(value.get()) || context.nowNs() - agreedNs[0] > lastingNs;
            agreedNs[0] = counts ? context.nowNs() : agreedNs[0];
            value.set(counts ? level : value.get());
        };
    }

    private Runnable analog(ModuleContext context, String name, Settings table) {
        AnalogInput channel = context.analog(table, "channel");
        Curve curve = table.has("curve") ? Curve.read(table, "curve") : null;
        double[] range = table.has("range")
                ? Curve.numbers(table, "range", table.anyValue("range"))
                : new double[] {curve == null ? 0 : curve.first(), curve == null ? channel.fullScale() : curve.last()};
        if (range.length != 2 || range[0] < 0 || range[0] >= range[1] || range[1] > channel.fullScale()) {
            throw table.error(
                    table.has("range") ? "range" : "curve",
                    "the counts must rise, from 0 to " + channel.fullScale() + " at most");
        }
        String unit = curve == null ? "" : UnitNames.usual(table.text("unit", ""));
        double tickNs = context.tick().toNanos();
        double smoothing = tickNs
                / (tickNs + table.duration("filter", "0 ms", "0 ms", "60 s").toNanos());
        Value value = context.publish(name, unit, context.tick());
        double middle = (range[0] + range[1]) / 2;
        double resting = !table.has("simulated")
                ? middle
                : curve == null ? table.number("simulated", null) : curve.where(table.number("simulated", null));
        wiring.add(new DriverInput(
                DriverInput.Control.WANTED_VALUE,
                table.integer("channel", null, 0, Integer.MAX_VALUE),
                -1,
                value.name(),
                wanted -> Double.isNaN(wanted) ? resting : curve == null ? wanted : curve.where(wanted)));
        Event outside = context.fault(name + " is outside its range, in counts");
        return () -> {
            int counts = channel.read();
            double now =
                    counts < range[0] || counts > range[1] ? Double.NaN : curve == null ? counts : curve.at(counts);
            if (Double.isNaN(now)) {
                outside.reportOnceASecond(counts);
            }
            value.set(Double.isNaN(value.get()) ? now : value.get() + smoothing * (now - value.get()));
        };
    }

    @Override
    public List<DriverInput> driverInputs() {
        return wiring;
    }
}
