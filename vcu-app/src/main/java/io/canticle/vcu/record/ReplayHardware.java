package io.canticle.vcu.record;

import io.canticle.can.CanPort;
import io.canticle.car.board.BoardHardware;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.module.BoardIo;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.VirtualClock;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** Ports and inputs that give what a recording says, and outputs that go nowhere. */
public final class ReplayHardware implements BoardHardware, BoardIo {
    final Map<String, ReplayPort> ports = new LinkedHashMap<>();
    final Map<Integer, Integer> readings = new HashMap<>();
    final Map<Integer, Boolean> levels = new HashMap<>();

    private final BoardConfig config;
    private final VirtualClock clock;

    public ReplayHardware(BoardConfig config, VirtualClock clock) {
        this.config = config;
        this.clock = clock;
    }

    @Override
    public WaitingClock trueClock() {
        return clock;
    }

    @Override
    public WaitingClock powerOn() {
        return clock;
    }

    @Override
    public CanPort openPort(BusConfig bus) {
        return ports.computeIfAbsent(
                bus.name(), _ -> new ReplayPort(clock, bus.portSettings().dataBitrate()));
    }

    @Override
    public BoardIo openLines() {
        return this;
    }

    @Override
    public AnalogInput analog(int channel) {
        return config.adc == null
                ? BoardIo.super.analog(channel)
                : AnalogInput.of(
                        (1 << config.adc.bits()) - 1, () -> readings.getOrDefault(channel, AnalogInput.FAILED));
    }

    @Override
    public GpioInput input(int line, boolean pullUp) {
        return () -> levels.getOrDefault(line, false);
    }

    @Override
    public GpioOutput output(int line) {
        return _ -> {};
    }

    @Override
    public long nextSeed() {
        return 0;
    }

    @Override
    public boolean hasRealParts() {
        return false;
    }

    @Override
    public boolean isReplayed() {
        return true;
    }

    @Override
    public void powerOff() {}
}
