package io.canticle.module;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.sim.SimulatedIo;
import io.canticle.sim.VirtualClock;
import io.canticle.testing.FakePort;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntConsumer;

/** A host with a 10 ms tick in virtual time, which notes each write to a pin and each value that its tap is shown. */
final class HostRig implements BoardIo {
    static final Duration TICK = Duration.ofMillis(10);
    static final long TICK_NS = TICK.toNanos();

    /** It begins far from 0, so that module time and the clock's differ. */
    final VirtualClock clock = new VirtualClock(7_000_000_123L);

    final FakePort port = new FakePort(clock);
    final SimulatedIo inputs = new SimulatedIo();
    final List<String> writes = new CopyOnWriteArrayList<>();
    final List<Tapped> tapped = new ArrayList<>();
    final HostSettings settings = ModuleHost.builder(TICK, clock)
            .bus("can0", port)
            .io(this)
            .tap(new Tap() {
                @Override
                public void onValue(int kind, int index, long value) {
                    tapped.add(new Tapped(kind, index, value));
                }
            });

    /** Is given the line just before a write takes effect. */
    IntConsumer beforeWrite = _ -> {};

    IntConsumer beforeRead = _ -> {};
    ModuleHost host;

    record Tapped(int kind, int index, long value) {}

    /** Builds the host with one module, named "a", and does not start it. */
    @CanIgnoreReturnValue
    ModuleHost build(VehicleModule module, Map<String, ?> values) {
        host = settings.module("a", module, Settings.of(values)).build();
        return host;
    }

    @CanIgnoreReturnValue
    ModuleHost start(VehicleModule module, Map<String, ?> values) {
        build(module, values).start();
        return host;
    }

    void ticks(int count) {
        for (int i = 0; i < count; i++) {
            clock.sleepUntil(host.scheduler().nextTickNs());
            assertThat(host.scheduler().update()).isTrue();
        }
    }

    /** Those since the last call, each with its module time. */
    List<String> events() {
        List<String> texts = new ArrayList<>();
        host.drainEvents((event, timeNs) -> texts.add(timeNs / 1_000_000 + " ms " + event.text()));
        return texts;
    }

    @Override
    public AnalogInput analog(int channel) {
        AnalogInput input = inputs.analog(channel);
        return AnalogInput.of(input.fullScale(), () -> {
            beforeRead.accept(channel);
            return input.read();
        });
    }

    @Override
    public GpioInput input(int line, boolean pullUp) {
        return inputs.input(line, pullUp);
    }

    @Override
    public GpioOutput output(int line) {
        return high -> {
            beforeWrite.accept(line);
            writes.add(line + (high ? " high" : " low"));
        };
    }
}
