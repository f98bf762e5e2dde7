package io.canticle.car.safety;

import static java.util.Objects.requireNonNull;

import io.canticle.car.config.FaultConfig;
import io.canticle.car.config.Kind;
import io.canticle.car.sim.SimulatedLines;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the simulated driver's feet and button reach the board, with any fault on the way. Nothing else in the monitor or
 * the search knows that they are channels and a line.
 */
public final class DriverInputs {
    private static final List<String> SENSORS = List.of("accelerator1", "accelerator2", "brake");

    private static final List<String> OTHER_STARTS =
            List.of("high_voltage_button_gpio", "high_voltage_button_value", "main_relay_gpio", "inverter_power_gpio");

    private final @Nullable Part pedals;
    private final Part drive;
    private final int[] channels = new int[3];

    /** Where the pedals have no channels, the search takes these for its wire faults. */
    private final int[][] ranges = {{100, 450}, {900, 550}, {120, 820}};

    private final boolean isDriven;
    private final double margin;
    private final int buttonLine;
    private final boolean closedIsHigh;

    DriverInputs(@Nullable Part pedals, Part drive) {
        isDriven = pedals != null && pedals.is(Kind.PEDALS) && drive.is(Kind.DRIVE);
        this.pedals = pedals != null
                        && pedals.is(Kind.PEDALS)
                        && SENSORS.stream().allMatch(name -> pedals.has(name + "_channel"))
                ? pedals
                : null;
        this.drive = drive;
        for (int i = 0; this.pedals != null && i < 3; i++) {
            channels[i] = this.pedals.settings().integer(SENSORS.get(i) + "_channel", null, 0, Integer.MAX_VALUE);
            ranges[i] = this.pedals.settings().integers(SENSORS.get(i) + "_counts", 0, 4095);
        }
        margin = this.pedals == null ? 0 : this.pedals.percent("range_margin", "10 %");
        buttonLine = drive.is(Kind.DRIVE) && OTHER_STARTS.stream().noneMatch(drive::has)
                ? drive.settings().integer("button_gpio", -1, -1, 1023)
                : -1;
        closedIsHigh = buttonLine < 0
                || drive.settings().text("button_pressed", "high").equals("high");
    }

    /** Whether the simulated driver works the pedals and the button. */
    public boolean isDriven() {
        return isDriven;
    }

    /** Whether the pedals' wires can be read. */
    boolean hasPedals() {
        return pedals != null;
    }

    /** Whether one line, which can be read, is all that starts the car. */
    boolean hasButton() {
        return buttonLine >= 0;
    }

    /** The reading of a sensor, numbered as the driver's columns are, at this travel. */
    public int counts(int sensor, double travel) {
        return (int) Math.round(ranges[sensor][0] + (ranges[sensor][1] - ranges[sensor][0]) * travel / 100);
    }

    /** The travel that gives this reading. It may lie outside 0 to 100. */
    public double travel(int sensor, int counts) {
        return 100.0 * (counts - ranges[sensor][0]) / (ranges[sensor][1] - ranges[sensor][0]);
    }

    public int highestCounts() {
        return pedals == null
                ? 1023
                : (1 << requireNonNull(pedals.on().board.config.adc).bits()) - 1;
    }

    void read(Sample car) {
        long nowNs = 1_000_000 * car.nowMs;
        car.buttonClosed = hasButton() && drive.on().hardware.lines.isHigh(buttonLine, nowNs) == closedIsHigh;
        if (pedals != null) {
            SimulatedLines lines = pedals.on().hardware.lines;
            boolean lost = Outages.lasts(pedals.on(), FaultConfig.Type.ADC_LOST, car.nowMs);
            int first = lines.counts(channels[0], nowNs);
            int second = lines.counts(channels[1], nowNs);
            boolean shorted = first == second && Math.abs(travel(0, first) - travel(1, second)) > 25;
            car.accelerator1 = lost || shorted ? Double.NaN : inRange(0, first);
            car.accelerator2 = lost || shorted ? Double.NaN : inRange(1, second);
            car.brake = lost ? Double.NaN : inRange(2, lines.counts(channels[2], nowNs));
        }
    }

    private double inRange(int sensor, int counts) {
        double travel = travel(sensor, counts);
        return travel < -margin || travel > 100 + margin ? Double.NaN : Math.clamp(travel, 0, 100);
    }
}
