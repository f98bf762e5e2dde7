package io.canticle.car.sim;

import io.canticle.car.board.Board;
import io.canticle.car.board.BoardHardware;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.FaultConfig;
import io.canticle.car.config.Kind;
import io.canticle.car.config.ModuleConfig;
import io.canticle.car.controls.DriveLines;
import io.canticle.car.devices.AmkDevice;
import io.canticle.car.devices.BamocarDevice;
import io.canticle.car.devices.BmsDevice;
import io.canticle.car.devices.CascadiaDevice;
import io.canticle.car.devices.ChargerDevice;
import io.canticle.car.devices.DbcInverterDevice;
import io.canticle.car.devices.Device;
import io.canticle.car.devices.DeviceWiring;
import io.canticle.car.devices.InverterDevice;
import io.canticle.car.devices.KclearDevice;
import io.canticle.car.devices.SignalsDevice;
import io.canticle.car.messages.IncomingMessage;
import io.canticle.car.signals.Signals;
import io.canticle.module.HostedModule;
import io.canticle.module.Role;
import io.canticle.module.Tap;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.SimulatedBus;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A board in a {@link World}, with its {@code [devices]}. A built-in module on a simulated bus also gets its built-in
 * device, unless an entry of {@code [devices]} has the module's name.
 */
public final class SimulatedBoard implements AutoCloseable {
    public final World world;
    public final SimulatedHardware hardware;
    public final Board board;

    /** By their modules' names. */
    public final Map<String, Device> devices = new HashMap<>();

    /** All that have been scheduled for it. */
    public final List<FaultConfig> faults = new ArrayList<>();

    /** With no real hardware, every part is simulated, whatever the configuration says. */
    public SimulatedBoard(
            BoardConfig config, World world, WaitingClock trueClock, @Nullable BoardHardware real, Tap tap) {
        this.world = world;
        hardware = new SimulatedHardware(config, world, trueClock, real);
        board = new Board(config, hardware, tap);
    }

    /** Call it once, after the board has first been switched on. Devices survive its reboots. */
    public void connectDevices() {
        List<HostedModule> hosted = board.boot().host().modules();
        for (int i = 0; i < hosted.size(); i++) {
            ModuleConfig module = board.config.modules.get(i);
            VehicleModule code = hosted.get(i).module();
            SimulatedBus wire = hardware.wireNamed(hosted.get(i).busName().orElse(""));
            Kind kind = module.deviceKind();
            if (kind != null && wire != null && !isConfiguredDevice(module.name())) {
                DeviceWiring wiring = new DeviceWiring(
                        wire,
                        world.car.physics,
                        module.settings(),
                        enableLine(hosted.get(i), hosted),
                        hardware.lines::line,
                        world.clock,
                        world::newDeviceClock);
                deviceOf(kind, wiring).or(() -> senderOf(code, wiring)).ifPresent(device -> {
                    wireUp(device, module.name());
                    world.car.add(device);
                    devices.put(module.name(), device);
                });
            }
        }
        hardware.addConfiguredDevices();
        Stream.concat(Stream.of(board.boot().host()), Stream.ofNullable(hardware.devices()))
                .flatMap(host -> DeviceCheck.sentBy(host).stream())
                .forEach(frame -> Stream.ofNullable(hardware.wireNamed(frame.bus()))
                        .forEach(wire -> world.claimedOn(wire).add(frame.frame().rank())));
        drivesLine("precharge_relay_gpio")
                .ifPresent(precharge ->
                        drivesLine("main_relay_gpio").ifPresent(main -> world.car.physics.addRelays(precharge, main)));
    }

    /** Only where something is wanted of the module's values.  */
    private Optional<Device> senderOf(VehicleModule module, DeviceWiring wiring) {
        List<IncomingMessage> messages = module instanceof Signals signals ? signals.incoming() : List.of();
        return messages.stream()
                        .flatMap(message -> message.values().keySet().stream())
                        .anyMatch(world.wanted::isWanted)
                ? Optional.of(new SignalsDevice(wiring, messages, world.wanted::of, world.claimedOn(wiring.bus())))
                : Optional.empty();
    }

    private void wireUp(Device device, String module) {
        if (device instanceof InverterDevice) {
            drivesLine("inverter_power_gpio").ifPresent(device::setSupply);
        }
        board.boot().values().stream()
                .map(Value::name)
                .filter(name -> name.startsWith(module + ".") && world.wanted.isWanted(name))
                .forEach(name -> device.want(name.substring(module.length() + 1), world.wanted.of(name)));
    }

    private Optional<AtomicBoolean> drivesLine(String key) {
        List<String> drives = board.boot().host().modules().stream()
                .filter(module -> module.role() == Role.DRIVE)
                .map(HostedModule::name)
                .toList();
        return board.boot().host().lineUses().stream()
                .filter(use -> use.key().equals(key) && drives.contains(use.module()))
                .map(use -> hardware.lines.line(use.number()))
                .findFirst();
    }

    private static Optional<Device> deviceOf(Kind kind, DeviceWiring wiring) {
        return Optional.ofNullable(
                switch (kind) {
                    case BAMOCAR -> new BamocarDevice(wiring);
                    case CASCADIA -> new CascadiaDevice(wiring);
                    case AMK -> new AmkDevice(wiring);
                    case INVERTER -> new DbcInverterDevice(wiring);
                    case KCLEAR -> new KclearDevice(wiring);
                    case ELCON -> new ChargerDevice(wiring);
                    case BMS -> new BmsDevice(wiring);
                    default -> null;
                });
    }

    boolean isConfiguredDevice(String name) {
        return board.config.devices.stream().anyMatch(device -> device.name().equals(name));
    }

    /** The enable line of the drive that this module obeys. If that is a user's own module, the line is always high. */
    private AtomicBoolean enableLine(HostedModule module, List<HostedModule> all) {
        for (HostedModule other : all) {
            if (other.module() instanceof DriveLines drive && drive.enableLine() >= 0 && module.readsFrom(other)) {
                return hardware.lines.line(drive.enableLine());
            }
        }
        return new AtomicBoolean(true);
    }

    public boolean hasDevices() {
        return !devices.isEmpty() || hardware.devices() != null;
    }

    @Override
    public void close() {
        try {
            board.close();
        } finally {
            hardware.closeDevices();
        }
    }
}
