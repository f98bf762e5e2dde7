package io.canticle.car.safety;

import io.canticle.car.config.Kind;
import io.canticle.car.config.ModuleConfig;
import io.canticle.car.devices.InverterFrames;
import io.canticle.car.sim.SimulatedBoard;
import io.canticle.module.HostedModule;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One module of a simulated car, on its board. */
record Part(SimulatedBoard on, int index) {
    static Stream<Part> allOf(SimulatedBoard board) {
        return IntStream.range(0, board.board.config.modules.size()).mapToObj(index -> new Part(board, index));
    }

    ModuleConfig config() {
        return on.board.config.modules.get(index);
    }

    String name() {
        return config().name();
    }

    Settings settings() {
        return config().settings();
    }

    boolean is(Kind kind) {
        return config().kind() == kind;
    }

    /** As of the board's last start. */
    HostedModule hosted() {
        return on.board.boot().host().modules().get(index);
    }

    String bus() {
        return hosted().busName().orElse("");
    }

    boolean has(String key) {
        return settings().keys().contains(key);
    }

    int tickMs() {
        return InverterFrames.millis(on.board.config.tick);
    }

    int millis(String key, String standard) {
        return InverterFrames.millis(settings(), key, standard);
    }

    double percent(String key, String standard) {
        return settings().quantity(key, standard, "%", 0, 100);
    }

    /** The level of the line that the key names, which stays low if it names none. */
    AtomicBoolean line(String key) {
        return has(key) ? on.hardware.lines.line(settings().integer(key, null, 0, 1023)) : new AtomicBoolean();
    }

    /** Whether its task runs before the other's in each tick. */
    boolean runsBefore(Part other) {
        return on.equals(other.on) && index < other.index && bus().equals(other.bus());
    }

    /** A value on this module's board, by its full name and through reboots. It is NaN if there is none. */
    DoubleSupplier published(String name) {
        List<Value> values = on.board.boot().host().values();
        int place = values.stream().map(Value::name).toList().indexOf(name);
        if (place < 0) {
            return () -> Double.NaN;
        }
        Value[] value = {values.get(place)};
        on.board.onReboot(boot -> value[0] = boot.host().values().get(place));
        return () -> on.board.isOn() ? value[0].get() : Double.NaN;
    }
}
