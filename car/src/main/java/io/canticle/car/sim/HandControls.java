package io.canticle.car.sim;

import io.canticle.car.config.FaultConfig;
import io.canticle.car.controls.PedalBox;
import io.canticle.car.devices.ChargerDevice;
import io.canticle.module.HostedModule;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.IntConsumer;

/**
 * What a person can work in a running simulation: the pedals, the button, and a switch for each common fault. Boards
 * with any real part have none. Using them allocates nothing.
 */
public final class HandControls {
    /** The pedals and the button are released this long after the last word from whoever works them. */
    private static final long HOLD_NS = 1_500_000_000;

    private static final List<String> SENSORS = List.of("accelerator sensor 1", "accelerator sensor 2", "brake sensor");

    private final List<SimulatedBoard> boards;
    private final List<String> names = new ArrayList<>();
    private final List<IntConsumer> switches = new ArrayList<>();
    private final boolean[] on;
    private boolean hasPedals;

    public HandControls(List<SimulatedBoard> candidates) {
        boards = candidates.stream().anyMatch(simulated -> simulated.hardware.hasRealParts()) ? List.of() : candidates;
        boards.forEach(this::addFaults);
        on = new boolean[switches.size()];
    }

    private void addFaults(SimulatedBoard simulated) {
        new TreeMap<>(simulated.devices).forEach((name, device) -> {
            if (device instanceof ChargerDevice) {
                add(simulated, name + " is plugged in", FaultConfig.Type.PLUG_IN, name, 0);
            } else {
                add(simulated, name + " is silent", FaultConfig.Type.SILENT, name, 0);
                add(simulated, name + " has an error", FaultConfig.Type.DEVICE_ERROR, name, 0);
            }
        });
        simulated.board.config.devices.forEach(
                device -> add(simulated, device.name() + " is silent", FaultConfig.Type.SILENT, device.name(), 0));
        for (HostedModule hosted : simulated.board.boot().host().modules()) {
            for (int i = 0; hosted.module() instanceof PedalBox box && i < PedalBox.SENSORS; i++) {
                hasPedals = true;
                if (box.channel(i) >= 0) {
                    add(simulated, SENSORS.get(i) + " is cut", FaultConfig.Type.SENSOR, "", box.channel(i));
                }
            }
        }
        simulated.board.config.buses.forEach(
                bus -> add(simulated, "bus " + bus.name() + " is shorted", FaultConfig.Type.BUS_OFF, bus.name(), 0));
    }

    /** Boards that share a bus share its switch. */
    private void add(SimulatedBoard simulated, String name, FaultConfig.Type type, String target, int channel) {
        if (!names.contains(name)) {
            names.add(name);
            FaultAgenda.byHand(
                    new FaultConfig(type, 0, 0, target, channel, 0, simulated.board.config.board),
                    simulated,
                    switches::add);
        }
    }

    public boolean hasPedals() {
        return hasPedals;
    }

    public List<String> faults() {
        return List.copyOf(names);
    }

    public boolean isOn(int fault) {
        return on[fault];
    }

    /** The pedals are from 0 to 100, and the button is 0 or 1. Returns false for anything else. */
    public boolean drive(double accelerator, double brake, double button) {
        boolean valid = accelerator >= 0 && accelerator <= 100 && brake >= 0 && brake <= 100;
        if (!hasPedals || !valid || !(button == 0 || button == 1)) {
            return false;
        }
        World world = boards.get(0).world;
        world.car.takeOver(accelerator, brake, button, world.ageNs(world.clock.nanoTime()) + HOLD_NS);
        return true;
    }

    /** Returns false if there is no such fault, or the level is neither 0 nor 1. */
    public boolean setFault(int fault, double level) {
        if (fault < 0 || fault >= on.length || !(level == 0 || level == 1)) {
            return false;
        }
        on[fault] = level == 1;
        switches.get(fault).accept((int) level);
        return true;
    }
}
