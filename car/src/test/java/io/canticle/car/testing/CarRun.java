package io.canticle.car.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.InputsFile;
import io.canticle.car.sim.Simulation;
import io.canticle.car.sim.WireNames;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The example car in virtual time, judged by what is on its buses and pins. Times are in seconds. */
public final class CarRun {
    /** Brake and button from 0.5 s to 2.5 s. */
    public static final String START = "0.5,0,0,30,1\n2.5,0,0,0,0\n";

    public static final int ENABLE = 23;
    public static final int BUZZER = 22;
    public static final int BRAKE_LIGHT = 27;

    /** A frame, and the time of its end. */
    public record Seen(double time, String bus, CanFrame frame) {
        public boolean isTorque() {
            return frame.id() == 0x201 && frame.getByte(0) == 0x90;
        }

        public int torque() {
            return (short) (frame.data() >> 8);
        }
    }

    public final List<Seen> frames = new ArrayList<>();
    public final List<String> events = new ArrayList<>();
    public final Simulation simulation;
    private final Map<Integer, BitSet> pins =
            Map.of(ENABLE, new BitSet(), BUZZER, new BitSet(), BRAKE_LIGHT, new BitSet());

    public CarRun(String rows, String... faults) {
        this(config -> config, rows, faults);
    }

    /** Each fault is written as "at=6 s,kind=silent,target=bms". */
    public CarRun(UnaryOperator<String> edit, String rows, String... faults) {
        String text = edit.apply(ExampleFiles.read("car.toml"))
                + Stream.of(faults).map(CarRun::toToml).collect(Collectors.joining());
        ConfigText source = ConfigText.recorded("car.toml", text, Map.of("car.dbc", ExampleFiles.read("car.dbc")));
        simulation = new Simulation(List.of(new BoardConfig(source, false)), script(rows));
        for (String bus : List.of("motor", "bms", "datalogger")) {
            simulation
                    .wire(bus)
                    .monitor(frame ->
                            frames.add(new Seen(frame.timestampNs() / 1e9, bus, new CanFrame().copyFrom(frame))));
        }
    }

    public static DriverScript script(String rows) {
        return InputsFile.parse(
                "x.csv", "time_s,apps1_pct,apps2_pct,brake_pct,start_button\n0,0,0,0,0\n" + rows, WireNames.NONE);
    }

    public static String toToml(String fault) {
        return "\n[[faults]]\n"
                + fault.replaceAll("=([^,]*[^,\\d])(,|$)", "=\"$1\"$2").replace(',', '\n') + "\n";
    }

    public CarRun runUntil(double time) {
        for (long ms = simulation.nowNs() / 1_000_000 + 1; ms <= Math.round(1000 * time); ms++) {
            simulation.runUntil(ms * 1_000_000);
            int index = (int) ms;
            pins.forEach(
                    (line, levels) -> levels.set(index, simulation.gpio(0, line).get()));
        }
        simulation.host(0).drainEvents((event, _) -> events.add(event.text()));
        return this;
    }

    public boolean pin(int line, double time) {
        return pins.get(line).get((int) Math.round(1000 * time));
    }

    /** How long the pin was high between these times. */
    public double highFor(int line, double from, double to) {
        return pins.get(line)
                        .get((int) Math.round(1000 * from), (int) Math.round(1000 * to))
                        .cardinality()
                / 1000.0;
    }

    public List<Seen> between(double from, double to, int id) {
        return frames.stream()
                .filter(seen -> seen.time >= from && seen.time < to && seen.frame.id() == id)
                .toList();
    }

    /** Never empty. */
    public List<Integer> torques(double from, double to) {
        List<Integer> torques = between(from, to, 0x201).stream()
                .filter(Seen::isTorque)
                .map(Seen::torque)
                .toList();
        assertThat(torques).as("torque frames from %s to %s s", from, to).isNotEmpty();
        return torques;
    }

    public List<String> texts(double from, double to, int id) {
        return between(from, to, id).stream().map(seen -> seen.frame.toString()).toList();
    }
}
