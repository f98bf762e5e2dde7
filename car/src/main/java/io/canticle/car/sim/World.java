package io.canticle.car.sim;

import io.canticle.can.BusRate;
import io.canticle.car.config.BusConfig;
import io.canticle.car.devices.DeviceClock;
import io.canticle.car.support.Units;
import io.canticle.scheduler.BackgroundWork;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.agrona.collections.LongHashSet;

/** All that is simulated around the boards: buses, the car, and faults. It moves in steps of a millisecond. */
public final class World implements BackgroundWork {
    public static final long STEP_NS = 1_000_000;

    private static final long BUDGET_NS = 10_000;

    public final WaitingClock clock;
    final Car car;
    final WantedValues wanted;
    final Agenda agenda = new Agenda();
    final List<ConfiguredDevices> configuredDevices = new ArrayList<>();

    /** Keyed by the kind of fault and its target. */
    final Map<List<Object>, FaultSwitch> faultSwitches = new HashMap<>();

    private final Map<String, SimulatedBus> wires = new LinkedHashMap<>();
    private final Map<SimulatedBus, LongHashSet> claimed = new HashMap<>();
    private long originNs;
    private long steps;
    private long seeds;
    private int deviceClocks;
    private long untouchedUntilNs;

    public World(WaitingClock clock, DriverScript script) {
        this.clock = clock;
        car = new Car(script);
        wanted = new WantedValues(car);
        // Nothing moves until the run begins.
        originNs = clock.nanoTime() + (1L << 61);
        untouchedUntilNs = originNs;
    }

    /** The simulated bus of this name, which all boards share. It has one extra node that acknowledges every frame. */
    SimulatedBus wire(BusConfig config, BusRate rate) {
        SimulatedBus wire = wires.computeIfAbsent(config.name(), _ -> {
            SimulatedBus made = new SimulatedBus(clock, rate.bitrate(), rate.dataBitrate());
            new SimulatedNode(made).setConnected(true);
            return made;
        });
        BusRate first = new BusRate(wire.bitrate(), wire.dataBitrate());
        if (!first.equals(rate)) {
            throw config.settings()
                    .error(
                            first.bitrate() == rate.bitrate() ? "data_bitrate" : "bitrate",
                            "another board runs this bus at " + Units.rate(first));
        }
        return wire;
    }

    /** The ranks of the frames that boards and configured devices send on this bus. */
    LongHashSet claimedOn(SimulatedBus wire) {
        return claimed.computeIfAbsent(wire, _ -> new LongHashSet());
    }

    /** Each has another rate. The sequence is the same in every run. */
    DeviceClock newDeviceClock() {
        return new DeviceClock(deviceClocks++);
    }

    /** A new seed for each start of a board. The sequence is the same in every run. */
    long nextSeed() {
        return ++seeds;
    }

    /**
     * Until when only the board whose turn it is can put a frame on a bus. That bounds its sleep on a simulated INT
     * line. In real time there is no bound: the world is part of that board's loop.
     */
    long untouchedUntilNs() {
        return untouchedUntilNs;
    }

    void setUntouchedUntilNs(long timeNs) {
        untouchedUntilNs = timeNs;
    }

    public Map<String, SimulatedBus> wires() {
        return wires;
    }

    public void begin() {
        originNs = clock.nanoTime();
    }

    /** The time since the run began, at this reading of the true clock. */
    public long ageNs(long trueNs) {
        return trueNs - originNs;
    }

    @Override
    public long poll() {
        while (steps * STEP_NS <= ageNs(clock.nanoTime())) {
            long stepNs = steps * STEP_NS;
            car.step(steps++);
            for (int i = 0; i < configuredDevices.size(); i++) {
                configuredDevices.get(i).stepTo(stepNs);
            }
            agenda.runUntil(stepNs);
        }
        return Math.max(steps * STEP_NS - ageNs(clock.nanoTime()), 0);
    }

    @Override
    public long pollBudgetNs() {
        return BUDGET_NS;
    }

    /** The simulated devices no longer send frames of these ranks on this bus. */
    public void leaveOut(SimulatedBus wire, LongHashSet ranks) {
        car.leaveOut(wire, ranks);
        configuredDevices.forEach(devices -> devices.leaveOut(wire, ranks));
    }

    public void atTheStart(Runnable action) {
        agenda.at(0, action);
    }
}
