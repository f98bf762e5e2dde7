package io.canticle.sim;

import io.canticle.Internal;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.module.BoardIo;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** Ten-bit analog inputs and digital lines that a test or a simulation sets and looks at. */
public final class SimulatedIo implements BoardIo {
    private static final int FULL_SCALE = 1023;

    private final int[] counts = new int[AnalogInput.CHANNELS];
    private final Map<Integer, AtomicBoolean> lines = new ConcurrentHashMap<>();

    /** Sets what a channel from 0 to 7 reads, in counts from 0 to 1023. */
    public void setAnalog(int channel, int reading) {
        counts[channel] = reading;
    }

    /** The level of a line, whoever drives it. Keep the result to set or read it with no allocation. */
    public AtomicBoolean line(int number) {
        return lines.computeIfAbsent(number, _ -> new AtomicBoolean());
    }

    /** Every line falls low, as its pull-down would make it. */
    @Internal
    public void powerOff() {
        lines.values().forEach(line -> line.set(false));
    }

    @Override
    public AnalogInput analog(int channel) {
        return AnalogInput.of(FULL_SCALE, () -> counts[channel]);
    }

    @Override
    public GpioInput input(int line, boolean pullUp) {
        return lines.computeIfAbsent(line, _ -> new AtomicBoolean(pullUp))::get;
    }

    @Override
    public GpioOutput output(int line) {
        return line(line)::set;
    }
}
