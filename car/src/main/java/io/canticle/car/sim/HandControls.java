package io.canticle.car.sim;

import io.canticle.car.config.FaultConfig;
import io.canticle.car.controls.Cockpit;
import io.canticle.car.controls.DriverInput;
import io.canticle.car.controls.PedalBox;
import io.canticle.car.devices.ChargerDevice;
import io.canticle.car.devices.SignalsDevice;
import io.canticle.module.HostedModule;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntConsumer;

/**
 * What a person can work in a running simulation: the driver's controls, the other inputs, and a switch for each common
 * fault. Boards with any real part have none. Using them allocates nothing.
 */
public final class HandControls {
    /** The pedals and the buttons are released this long after the last word from whoever works them. */
    private static final long HOLD_NS = 1_500_000_000;

    private static final List<String> SENSORS = List.of("accelerator sensor 1", "accelerator sensor 2", "brake sensor");

    /**
     * Which of the driver's controls the car has.
     *
     * @param stop false if the cockpit's shutdown button stands in for one
     * @param mode the name of the value whose labels are the modes, or empty
     * @param inputs the names of the other values that can be set
     */
    public record Panel(
            boolean pedals, boolean start, boolean highVoltage, boolean stop, String mode, List<String> inputs) {}

    private record Mode(WantedValues.Wanted value, double number) {}

    private final List<SimulatedBoard> boards;
    private final Panel panel;
    private final List<Mode> modes = new ArrayList<>();
    private final List<WantedValues.Wanted> inputs;
    private final List<String> names = new ArrayList<>();
    private final List<IntConsumer> switches = new ArrayList<>();
    private final boolean[] on;

    public HandControls(List<SimulatedBoard> candidates) {
        boards = candidates.stream().anyMatch(simulated -> simulated.hardware.hasRealParts()) ? List.of() : candidates;
        boards.forEach(this::addFaults);
        on = new boolean[switches.size()];
        Set<DriverInput.Control> controls = EnumSet.noneOf(DriverInput.Control.class);
        String mode = "";
        for (SimulatedBoard simulated : boards) {
            for (HostedModule hosted : simulated.board.boot().host().modules()) {
                List<DriverInput> own = hosted.module() instanceof Cockpit cockpit ? cockpit.driverInputs() : List.of();
                own.forEach(input -> controls.add(input.control()));
                mode = modes.isEmpty() && addModes(own, simulated.world.wanted) ? hosted.name() + ".mode" : mode;
            }
        }
        List<String> free =
                boards.isEmpty() ? List.of() : boards.getFirst().world.wanted.free();
        inputs = free.stream()
                .map(name -> boards.getFirst().world.wanted.named(name))
                .toList();
        panel = new Panel(
                controls.contains(DriverInput.Control.BRAKE),
                controls.contains(DriverInput.Control.BUTTON),
                controls.contains(DriverInput.Control.HIGH_VOLTAGE_BUTTON),
                controls.contains(DriverInput.Control.STOP),
                mode,
                free);
    }

    /** Returns whether there are any. Those that a user's own code chooses cannot be worked. */
    private boolean addModes(List<DriverInput> ofAModule, WantedValues wanted) {
        List<Mode> found = ofAModule.stream()
                .filter(input -> input.control() == DriverInput.Control.MODE)
                .map(input ->
                        new Mode(wanted.named(input.value()), input.reading().applyAsDouble(1)))
                .toList();
        return found.stream().allMatch(mode -> wanted.canBringAbout(mode.value)) && modes.addAll(found);
    }

    private void addFaults(SimulatedBoard simulated) {
        new TreeMap<>(simulated.devices).forEach((name, device) -> {
            if (device instanceof ChargerDevice) {
                add(simulated, name + " is plugged in", FaultConfig.Type.PLUG_IN, name, 0);
            } else {
                add(simulated, name + " is silent", FaultConfig.Type.SILENT, name, 0);
                if (!(device instanceof SignalsDevice)) {
                    add(simulated, name + " has an error", FaultConfig.Type.DEVICE_ERROR, name, 0);
                }
            }
        });
        simulated.board.config.devices.forEach(
                device -> add(simulated, device.name() + " is silent", FaultConfig.Type.SILENT, device.name(), 0));
        for (HostedModule hosted : simulated.board.boot().host().modules()) {
            for (int i = 0; hosted.module() instanceof PedalBox box && i < PedalBox.SENSORS; i++) {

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

    public Panel panel() {
        return panel;
    }

    public List<String> faults() {
        return List.copyOf(names);
    }

    public boolean isOn(int fault) {
        return on[fault];
    }

    /**
     * The pedals are from 0 to 100. The buttons are a sum: 1 for start, 2 for high voltage, 4 for stop and 8 for the
     * cockpit's shutdown button. Returns false for anything else.
     */
    public boolean drive(double accelerator, double brake, double buttons) {
        boolean valid = accelerator >= 0 && accelerator <= 100 && brake >= 0 && brake <= 100;
        int held = (int) buttons;
        if (!(panel.pedals || panel.start) || !valid || held != buttons || held < 0 || held >= 2 * Car.SHUTDOWN) {
            return false;
        }
        held |= (held & Car.STOP) != 0 && !panel.stop ? Car.SHUTDOWN : 0;
        World world = boards.get(0).world;
        world.car.takeOver(accelerator, brake, held, world.ageNs(world.clock.nanoTime()) + HOLD_NS);
        return true;
    }

    /** Returns false if there is no such mode. */
    public boolean chooseMode(int mode) {
        if (mode < 0 || mode >= modes.size()) {
            return false;
        }
        for (int i = 0; i < modes.size(); i++) {
            modes.get(i).value.byHand = Double.NaN;
        }
        modes.get(mode).value.byHand = modes.get(mode).number;
        return true;
    }

    /**
     * NaN gives the input back to the simulation. Returns false if there is no such input, or for an infinite number.
     */
    public boolean setInput(int input, double number) {
        if (input < 0 || input >= inputs.size() || Double.isInfinite(number)) {
            return false;
        }
        inputs.get(input).byHand = number;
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
