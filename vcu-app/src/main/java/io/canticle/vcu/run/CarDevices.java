package io.canticle.vcu.run;

import io.canticle.vcu.car.Device;
import io.canticle.vcu.config.ModuleConfig;
import io.canticle.vcu.modules.Kind;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/** Puts a simulated device opposite each module that is on a simulated bus. */
final class CarDevices {
    private CarDevices() {}

    /** Returns the devices by their modules' names. */
    static Map<String, Device> connect(Station station) {
        Map<String, Device> devices = new HashMap<>();
        for (ModuleConfig module : station.config.modules) {
            Kind kind = module.kind();
            if (kind == null) {
                continue;
            }
            String busName = module.settings()
                    .text("bus", station.config.buses.getFirst().name());
            for (Bus bus : station.rig().buses()) {
                Bus.Parts simulation = bus.simulation();
                if (simulation != null && bus.name().equals(busName)) {
                    AtomicBoolean enable = kind == Kind.BAMOCAR ? enableLine(station, module) : new AtomicBoolean();
                    station.world
                            .car
                            .add(kind, module.settings(), simulation.wire(), enable)
                            .ifPresent(device -> devices.put(module.name(), device));
                }
            }
        }
        return devices;
    }

    /** With a drive module of the user's own, the inverter's enable input is taken to be tied high. */
    private static AtomicBoolean enableLine(Station station, ModuleConfig inverter) {
        String drive = inverter.settings().text("drive", "drive");
        return station.config.modules.stream()
                .filter(module -> module.name().equals(drive) && module.kind() == Kind.DRIVE)
                .map(module -> station.lines.simulated.line(BoardLines.gpioOf(module, "enable_gpio")))
                .findFirst()
                .orElseGet(() -> new AtomicBoolean(true));
    }
}
