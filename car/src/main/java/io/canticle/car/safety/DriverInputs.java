package io.canticle.car.safety;

import static java.util.Objects.requireNonNull;

import io.canticle.car.config.AdcConfig;
import io.canticle.car.config.FaultConfig;
import io.canticle.car.config.Kind;
import io.canticle.car.sim.WiredSwitch;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.LongPredicate;
import java.util.function.LongToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How the simulated driver's feet and switches reach the board, with any fault on the way. Nothing else in the monitor
 * knows whether they are channels and lines, which are read at the pin, or values, which are read as they are
 * published.
 */
public final class DriverInputs {
    private static final List<String> SENSORS = List.of("accelerator1", "accelerator2", "brake", "brake2");

    private final @Nullable Part pedals;
    private final boolean isDriven;
    private final List<Sensor> sensors = new ArrayList<>();
    private final double margin;
    private final double brakesApart;
    private final Map<WiredSwitch.Job, LongPredicate> switches = new EnumMap<>(WiredSwitch.Job.class);
    private final boolean hasValues;

    /** A raw one gives a converter's counts. Its reading goes by the time in nanoseconds. */
    private record Sensor(double released, double pressed, boolean isRaw, LongToDoubleFunction reading) {}

    DriverInputs(@Nullable Part pedals, Part drive) {
        this.pedals = pedals != null && pedals.is(Kind.PEDALS) ? pedals : null;
        isDriven = this.pedals != null && drive.is(Kind.DRIVE);
        for (String name : SENSORS) {
            if (this.pedals != null && this.pedals.has(name + "_counts")) {
                sensors.add(sensor(this.pedals, name));
            }
        }
        margin = this.pedals == null ? 0 : this.pedals.percent("range_margin", "10 %");
        brakesApart =
                sensors.size() < SENSORS.size() ? 0 : requireNonNull(pedals).percent("max_brake_disagreement", "30 %");
        for (WiredSwitch wired : drive.is(Kind.DRIVE) ? WiredSwitch.allOf(drive.on()) : List.<WiredSwitch>of()) {
            DoubleSupplier value = drive.published(wired.column());
            switches.putIfAbsent(
                    wired.job(),
                    nowNs -> wired.isClosedAt(
                            wired.line() < 0
                                    ? value.getAsDouble()
                                    : drive.on().hardware.lines.isHigh(wired.line(), nowNs) ? 1 : 0));
        }
        hasValues = Stream.concat(Stream.ofNullable(this.pedals), Stream.of(drive))
                .flatMap(part -> part.settings().keys().stream())
                .anyMatch(key -> key.endsWith("_value"));
    }

    private static Sensor sensor(Part pedals, String name) {
        List<?> counts = (List<?>) pedals.settings().anyValue(name + "_counts");
        double released = ((Number) counts.getFirst()).doubleValue();
        double pressed = ((Number) counts.getLast()).doubleValue();
        if (pedals.has(name + "_value")) {
            String valueName = pedals.settings().text(name + "_value", null);
            DoubleSupplier value = pedals.published(valueName);
            boolean isRaw = pedals.on().board.boot().host().values().stream()
                    .noneMatch(
                            each -> each.name().equals(valueName) && each.unit().equals("%"));
            return new Sensor(released, pressed, isRaw, _ -> value.getAsDouble());
        }
        int channel = pedals.settings().integer(name + "_channel", null, 0, Integer.MAX_VALUE);
        return new Sensor(
                released,
                pressed,
                true,
                nowNs -> Outages.lasts(pedals.on(), FaultConfig.Type.ADC_LOST, nowNs / 1_000_000)
                        ? Double.NaN
                        : pedals.on().hardware.lines.counts(channel, nowNs));
    }

    /** Whether the simulated driver works the pedals and the button. */
    public boolean isDriven() {
        return isDriven;
    }

    /** Whether the pedals' sensors can be read. */
    boolean hasPedals() {
        return pedals != null;
    }

    /** Whether any control is a value, which the module that reads it may see a tick later. */
    boolean hasValues() {
        return hasValues;
    }

    boolean has(WiredSwitch.Job job) {
        return switches.containsKey(job);
    }

    /** The reading of a sensor, numbered as the driver's columns are, at this travel. */
    public int counts(int sensor, double travel) {
        Sensor of = sensors.get(sensor);
        return (int) Math.round(of.released + (of.pressed - of.released) * travel / 100);
    }

    /** The travel that gives this reading. It may lie outside 0 to 100. */
    public double travel(int sensor, double counts) {
        Sensor of = sensors.get(sensor);
        return 100 * (counts - of.released) / (of.pressed - of.released);
    }

    public int highestCounts() {
        AdcConfig adc = requireNonNull(pedals).on().board.config.adc;
        return adc != null && pedals.has("accelerator1_channel")
                ? (1 << adc.bits()) - 1
                : Math.max(
                        2
                                        * Integer.highestOneBit(sensors.stream()
                                                .mapToInt(sensor -> (int) Math.max(sensor.released, sensor.pressed))
                                                .max()
                                                .orElseThrow())
                                - 1,
                        15);
    }

    void read(Sample car) {
        long nowNs = 1_000_000 * car.nowMs;
        car.buttonClosed = isClosed(WiredSwitch.Job.BUTTON, nowNs);
        car.highVoltageButtonClosed = isClosed(WiredSwitch.Job.HIGH_VOLTAGE_BUTTON, nowNs);
        car.stopClosed = isClosed(WiredSwitch.Job.STOP, nowNs);
        if (pedals != null && !Outages.changesReadings(pedals.on(), car.nowMs)) {
            double first = sensors.get(0).reading.applyAsDouble(nowNs);
            double second = sensors.get(1).reading.applyAsDouble(nowNs);
            boolean shorted = sensors.get(0).isRaw
                    && sensors.get(1).isRaw
                    && first == second
                    && Math.abs(travel(0, first) - travel(1, second)) > 25;
            car.accelerator1 = shorted ? Double.NaN : inRange(0, first);
            car.accelerator2 = shorted ? Double.NaN : inRange(1, second);
            double brake = inRange(2, sensors.get(2).reading.applyAsDouble(nowNs));
            double other =
                    sensors.size() > 3 ? inRange(3, sensors.get(3).reading.applyAsDouble(nowNs)) : brake;
            car.brake = Math.abs(brake - other) <= brakesApart + 0.001 ? Math.max(brake, other) : Double.NaN;
        }
    }

    private boolean isClosed(WiredSwitch.Job job, long nowNs) {
        LongPredicate closed = switches.get(job);
        return closed != null && closed.test(nowNs);
    }

    private double inRange(int sensor, double counts) {
        double travel = travel(sensor, counts);
        return travel >= -margin && travel <= 100 + margin ? Math.clamp(travel, 0, 100) : Double.NaN;
    }
}
