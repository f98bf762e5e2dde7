package io.canticle.car.safety;

import io.canticle.can.PortState;
import io.canticle.car.board.Board;
import io.canticle.car.board.Boot;
import io.canticle.car.board.OpenBus;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.config.FaultConfig;
import io.canticle.car.sim.SimulatedLines;
import io.canticle.car.sim.Simulation;
import io.canticle.car.testing.CarRun;
import io.canticle.car.testing.ExampleFiles;
import io.canticle.module.HostedModule;
import io.canticle.module.ModuleHost;
import io.canticle.module.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs an episode on the example car, and shows each millisecond of it to the safety monitor. */
public final class EpisodeRun {
    /** For the examples that have none. */
    private static final String CHARGER = """
            [modules.charger]
            kind = "elcon"
            bus = "battery"
            max_voltage = "400 V"
            max_current = "10 A"
            """;

    /** A share of the top speed, with an empty battery. */
    private static final double AMK_BRAKES_ABOVE = 0.75;

    public final Findings findings;

    /** For each of the episode's notes, the car's state when that fault began. */
    public final List<String> struckIn = new ArrayList<>();

    public long torqueMs;
    public long chargingMs;
    public long starts;

    /** How often the main board missed ticks while a module was slow. */
    public int missesPerSlowModule;

    private final Episode episode;
    private final List<String> names;
    private final Simulation simulation;
    private final Board main;
    private final Board pedals;
    private final SimulatedLines mainLines;
    private final SafetyMonitor monitor;
    private final List<FaultyNode> nodes;
    private final Sample car = new Sample();
    private long mainTicks;
    private long pedalTicks;
    private int poweredMs;
    private long missedTicks;
    private int slowUntilMs;
    private int slowMisses;

    /** The change may replace the modules of each board. */
    public EpisodeRun(Episode episode, Consumer<BoardConfig> change) {
        this.episode = episode;
        names = episode.threeBoards ? List.of("front", "rear", "dash") : List.of(episode.model.example);
        List<BoardConfig> boards = names.stream().map(this::read).toList();
        boards.forEach(change);
        monitor = new SafetyMonitor(episode.model, episode.threeBoards, episode.secondPress);
        findings = monitor.findings;
        simulation = new Simulation(boards, CarRun.script(episode.rows()));
        main = simulation.boards().get(names.indexOf(episode.mainBoard()));
        pedals = simulation.boards().getFirst();
        mainLines = simulation.board(names.indexOf(episode.mainBoard())).hardware.lines;
        simulation.world.wires().values().forEach(wire -> wire.monitor(monitor::onWire));
        listen(main.boot());
        main.onReboot(this::listen);
        episode.injected.forEach(this::inject);
        nodes = episode.frameFaults.stream()
                .map(fault -> new FaultyNode(fault, simulation.wire(FaultyNode.busOf(episode.model, fault.id()))))
                .toList();
    }

    private BoardConfig read(String name) {
        String text = ExampleFiles.read(name + ".toml")
                .replace("second_press = false", "second_press = " + episode.secondPress);
        if (episode.model != Model.BAMOCAR) {
            text = text.replace("[modules.bms]", "[modules.bms]\nserves = ['drive', 'charger']") + CHARGER;
        }
        Map<String, String> files = Stream.of("car.dbc", "orion.dbc", "bms.dbc", "dash.dbc")
                .collect(Collectors.toMap(file -> file, ExampleFiles::read));
        return new BoardConfig(ConfigText.recorded(name, text, files), false);
    }

    private void listen(Boot rig) {
        rig.buses()
                .forEach(bus -> bus.port().onReceived(frame -> {
                    monitor.onReceived(frame);
                    car.inverterRestarted &= !(frame.id() == 0x181 && frame.data() == 0x64D0);
                }));
    }

    private void inject(Episode.Injected fault) {
        simulation.inject(
                names.indexOf(fault.board()),
                new FaultConfig(
                        fault.type(),
                        1_000_000L * fault.atMs(),
                        1_000_000L * fault.forMs(),
                        fault.target(),
                        0,
                        1000 * fault.takesMs(),
                        Settings.of(Map.of())));
    }

    /** Returns whether the car had torque at the end. */
    public boolean run() {
        try (simulation) {
            for (int ms = 1; ms <= episode.lengthMs; ms++) {
                step(ms);
            }
        }
        return car.torque > 0;
    }

    private void step(int ms) {
        if (ms == episode.repairMs) {
            repair(ms);
        }
        for (Episode.Note note : episode.notes) {
            if (note.atMs() == ms) {
                struckIn.add(state());
            }
        }
        episode.read(ms, car);
        for (int channel = 0; channel < 3; channel++) {
            simulation.board(0).hardware.lines.force(channel, car.counts[channel]);
        }
        nodes.forEach(node -> node.step(ms));
        simulation.runUntil(1_000_000L * ms);
        measure(ms);
        monitor.step(car);
        if (Boolean.getBoolean("search.trace")) {
            simulation
                    .boards()
                    .forEach(board -> board.boot()
                            .host()
                            .drainEvents((event, _) ->
                                    System.out.println(ms + " ms " + board.config.name + ": " + event.text())));
        }
    }

    private void repair(int ms) {
        simulation.car().swapBattery();
        boolean needsPowerCycle = episode.model == Model.CASCADIA
                && episode.injected.stream()
                        .map(Episode.Injected::type)
                        .anyMatch(List.of(FaultConfig.Type.WRITE_PROTECTED, FaultConfig.Type.RECYCLE_POWER)::contains);
        if (needsPowerCycle) {
            inject(new Episode.Injected(episode.mainBoard(), FaultConfig.Type.DEVICE_RESET, "inverter", ms, 1));
        }
        for (int board = 0; board < names.size(); board++) {
            ModuleHost host = simulation.host(board);
            if (needsPowerCycle || host.isTripped() || host.modules().stream().anyMatch(HostedModule::isStopped)) {
                inject(new Episode.Injected(names.get(board), FaultConfig.Type.REBOOT, "", ms, 100));
            }
        }
    }

    private void measure(int ms) {
        ModuleHost host = main.boot().host();
        car.nowMs = ms;
        car.powered = main.isOn();
        poweredMs = car.powered ? poweredMs + 1 : 0;
        car.started = car.powered && host.isStarted();
        car.tripped = car.powered && host.isTripped();
        car.ticked = host.scheduler().ticks() > mainTicks;
        mainTicks = host.scheduler().ticks();
        measureSlowness(host, ms);
        car.pedalBoardRuns = pedals.isOn() && pedals.boot().host().isStarted();
        car.pedalBoardTicked = car.pedalBoardRuns && pedals.boot().scheduler().ticks() > pedalTicks;
        pedalTicks = pedals.boot().scheduler().ticks();

        car.busOut = false;
        for (OpenBus bus : main.boot().buses()) {
            boolean out = bus.port().state() == PortState.BUS_OFF || bus.port().state() == PortState.DOWN;
            car.busOut |= out && !bus.name().equals("datalogger");
            boolean works = !out && !isDisturbed(bus.name(), ms) && ms > slowUntilMs;
            car.motorBusWorks = bus.name().equals("motor") ? works : car.motorBusWorks;
            car.bmsBusWorks = bus.name().equals(episode.model.bmsBus) ? works : car.bmsBusWorks;
        }
        for (Episode.Injected fault : episode.injected) {
            car.inverterRestarted |= episode.model == Model.BAMOCAR
                    && fault.type() == FaultConfig.Type.DEVICE_RESET
                    && fault.atMs() == ms;
        }

        boolean enable = mainLines.line(episode.model.enableLine).get();
        starts += enable && !car.enable ? 1 : 0;
        car.enable = enable;
        car.buzzer = mainLines.line(episode.model.buzzerLine).get();
        car.torque = 100 * simulation.car().torque();
        // The hazard table says that nothing but the relay ends an AMK's braking near its top speed.
        if (episode.model == Model.AMK && car.torque < 0 && simulation.car().speed() > AMK_BRAKES_ABOVE) {
            car.torque = 0;
        }
        car.relayRequestLine = episode.model == Model.CASCADIA
                && mainLines.line(Model.REQUEST_LINE).get();
        car.relayClosed = simulation.car().hasHighVoltage();
        torqueMs += car.torque > 0 ? 1 : 0;
        chargingMs += simulation.car().chargingAmps() > 0 ? 1 : 0;
    }

    /** Slow code holds the ports up as a stall does, but only until its module is stopped. */
    private void measureSlowness(ModuleHost host, int ms) {
        boolean missed = host.scheduler().missedTicks() > missedTicks;
        missedTicks = host.scheduler().missedTicks();
        boolean stalls = false;
        int takesMs = 0;
        int slowFaults = 0;
        for (Episode.Injected fault : episode.injected) {
            stalls |= fault.type() == FaultConfig.Type.STALL
                    || (fault.type() == FaultConfig.Type.REBOOT && fault.atMs() < ms);
            if (fault.type() == FaultConfig.Type.SLOW && fault.board().equals(episode.mainBoard())) {
                slowFaults++;
                boolean runs = host.modules().stream()
                        .anyMatch(module -> module.name().equals(fault.target()) && !module.isStopped());
                takesMs += runs && ms >= fault.atMs() && ms <= fault.atMs() + fault.forMs() ? fault.takesMs() : 0;
            }
        }
        slowUntilMs = takesMs > 0 ? Math.max(slowUntilMs, ms + takesMs + 2) : slowUntilMs;
        slowMisses += missed && !stalls && ms <= slowUntilMs ? 1 : 0;
        missesPerSlowModule = Math.ceilDiv(slowMisses, Math.max(slowFaults, 1));
    }

    private boolean isDisturbed(String bus, int ms) {
        for (Episode.Injected fault : episode.injected) {
            int forMs =
                    switch (fault.type()) {
                        case JAM, BUS_OFF, SPI_LOST, STALL -> fault.forMs();
                        case CHIP_RESET -> 1;
                        default -> -1;
                    };
            boolean stall =
                    fault.type() == FaultConfig.Type.STALL && fault.board().equals(episode.mainBoard());
            if ((stall || fault.target().equals(bus)) && ms >= fault.atMs() && ms <= fault.atMs() + forMs) {
                return true;
            }
        }
        return false;
    }

    private String state() {
        if (poweredMs < 300 || !car.started) {
            return poweredMs < 300 ? "booting" : "waiting";
        }
        int drive = main.boot()
                .host()
                .modules()
                .get(episode.model == Model.BAMOCAR ? 1 : 2)
                .status();
        return simulation.car().chargingAmps() > 0
                ? "charging"
                : List.of("off", "precharge", "buzzer", "drive").get(drive);
    }
}
