package io.canticle.car.config;

import io.canticle.analysis.SlotBus;
import io.canticle.module.RuleBook;
import io.canticle.module.Settings;
import io.canticle.text.InputException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One board's whole configuration, checked as far as it can be without setting the modules up. */
public final class BoardConfig {
    /** The newest version of the file format. All earlier versions are read too. */
    public static final int VERSION = 2;

    static final int MAX_TASKS_PER_BUS = 50_000;

    /** As many as a roll call has endpoints for. */
    private static final int MAX_MODULES = 254;

    private static final int MAX_TASKS = 100_000;
    private static final String DEFAULT_NAME = "vcu";
    private static final int DEFAULT_PRIORITY = 80;

    public final ConfigText source;
    public final String name;
    public final Duration tick;
    public final @Nullable Duration spin;
    public final boolean tunesSpin;
    public final int tasksPerBus;

    /** Whether cyclic frames get slots. The command line may change it before the board is set up. */
    public boolean slots;

    /** By bus, in place of the file's: what boards that run together have been given. Empty stands for no slots. */
    public final Map<String, Optional<SlotBus.Window>> sharedWindows = new HashMap<>();

    /** Null if stalls are not watched for. */
    public final @Nullable Duration stallTimeout;

    public final @Nullable Integer cpu;
    public final int priority;
    public final List<String> shown;
    /** Whether settings may be changed while it runs. */
    public final boolean tuning;

    public final RuleBook ruleBook;
    public final Settings board;
    public final List<BusConfig> buses = new ArrayList<>();
    public final @Nullable AdcConfig adc;

    public final GpioConfig gpio;

    public final List<ModuleConfig> modules = new ArrayList<>();

    /** The devices on simulated buses. Devices on real buses are left out. */
    public final List<ModuleConfig> devices = new ArrayList<>();

    public final List<FaultConfig> faults = new ArrayList<>();

    public final @Nullable SyncConfig sync;
    public final @Nullable ServiceConfig service;

    /** In a simulation: how far off the board's crystal is, and when it is switched on. */
    public final double clockErrorPpm;

    public final Duration startsAt;

    /** Throws {@link InputException} with the line and the cause. */
    public BoardConfig(ConfigText source, boolean mayLoadJars) {
        this(source, mayLoadJars, SyncConfig.Overrides.NONE);
    }

    public BoardConfig(ConfigText source, boolean mayLoadJars, SyncConfig.Overrides overrides) {
        this(source, mayLoadJars, overrides, false);
    }

    /** The board with a simulated part in place of each real one, and all its devices. */
    public static BoardConfig simulated(ConfigText source) {
        return new BoardConfig(source, true, SyncConfig.Overrides.NONE, true);
    }

    private BoardConfig(ConfigText source, boolean mayLoadJars, SyncConfig.Overrides overrides, boolean simulate) {
        this.source = source;
        TomlTables tables = new TomlTables(source, "a configuration", VERSION);
        tables.rejectUnknown(List.of(
                "board", "buses", "adc", "gpio", "modules", "devices", "faults", "sync", "service", "simulation"));
        board = tables.table("board");
        name = board.text("name", DEFAULT_NAME);
        tick = board.duration("tick", "10 ms", "100 us", "1 s");
        if (tick.toNanos() % 1000 != 0) {
            throw board.error("tick", "give a whole number of microseconds");
        }
        tunesSpin = board.parsed("spin", "", "auto"::equals);
        spin = board.has("spin") && !tunesSpin ? board.duration("spin", null, "0 us", "1 s") : null;
        slots = board.flag("slots", !source.isVersion1());
        tasksPerBus = board.integer("tasks_per_bus", 8, 1, MAX_TASKS_PER_BUS);
        stallTimeout = board.parsed("stall_timeout", "100 ms", "off"::equals)
                ? null
                : board.duration("stall_timeout", "100 ms", "1 ms", "5 s");
        if (stallTimeout != null && stallTimeout.compareTo(tick.multipliedBy(2)) < 0) {
            throw board.error("stall_timeout", "this must be at least two ticks");
        }
        cpu = board.has("cpu") ? board.integer("cpu", null, 0, 1023) : null;
        priority = board.integer("priority", DEFAULT_PRIORITY, 0, 98);
        shown = board.texts("show");
        tuning = board.flag("tuning", false);
        ruleBook = !board.has("rule_book")
                ? RuleBook.NONE
                : board.choice("rule_book", null, List.of("fs", "fsae")).equals("fs") ? RuleBook.FS : RuleBook.FSAE;
        board.text("drive_state", "");
        board.rejectUnknown();

        tables.named("buses")
                .forEach((key, settings) -> buses.add(BusConfig.read(key, settings, tick, source.fromOptions)));
        buses.replaceAll(bus -> simulate ? bus.simulated() : bus);
        if (buses.isEmpty() || buses.size() > 16) {
            throw new InputException(source.file(), "a board needs 1 to 16 buses, each a table such as [buses.can0]");
        }
        if (buses.size() * tasksPerBus > MAX_TASKS) {
            throw board.error("tasks_per_bus", "a board has room for 100,000 tasks over all its buses");
        }
        adc = tables.has("adc") ? AdcConfig.read(tables.table("adc"), simulate) : null;
        Settings lines = tables.table("gpio");
        gpio = tables.has("gpio") ? GpioConfig.read(lines, simulate) : GpioConfig.none(lines);
        readModules(tables, mayLoadJars);
        List<String> names = buses.stream().map(BusConfig::name).toList();
        service = tables.has("service") || overrides.address() != null
                ? ServiceConfig.read(tables.table("service"), names, overrides.address())
                : null;
        sync = tables.has("sync") || overrides.master() != null
                ? SyncConfig.read(tables.table("sync"), names, overrides, service == null ? 0 : service.address())
                : null;
        Settings simulation = tables.table("simulation");
        clockErrorPpm = simulation.quantity("clock_error", "0 ppm", "ppm", -500, 500);
        startsAt = simulation.duration("starts_at", "0 s", "0 s", "1 h");
        simulation.rejectUnknown();
        if (tables.has("simulation") && !isSimulated()) {
            throw simulation.error("this table is only for a board where every port is sim");
        }
        readFaults(tables);
    }

    private void readModules(TomlTables tables, boolean mayLoadJars) {
        Map<Path, ClassLoader> loaders = new HashMap<>();
        tables.named("modules").forEach((key, settings) -> {
            if (modules.size() == MAX_MODULES) {
                throw settings.error("a board has " + MAX_MODULES + " modules at most");
            }
            modules.add(ModuleConfig.read(key, settings, source, loaders, mayLoadJars));
        });
        List<String> names = buses.stream().map(BusConfig::name).toList();
        tables.named("devices").forEach((key, settings) -> {
            String bus = settings.choice("bus", names.size() == 1 ? names.getFirst() : null, names);
            if (devices.size() == MAX_MODULES) {
                throw settings.error("a board has " + MAX_MODULES + " devices at most");
            }
            if (buses.get(names.indexOf(bus)).port().isSimulated()) {
                devices.add(ModuleConfig.readDevice(key, settings, source, loaders, mayLoadJars));
            }
        });
    }

    private void readFaults(TomlTables tables) {
        for (Settings settings : tables.list("faults")) {
            if (!isSimulated()) {
                throw settings.error("faults can be injected only where every port is sim");
            }
            addFault(settings);
        }
    }

    /** Reads a {@code [[faults]]} table, from this file or a scenario. */
    public void addFault(Settings settings) {
        faults.add(FaultConfig.read(
                settings,
                Stream.concat(modules.stream(), devices.stream())
                        .map(ModuleConfig::name)
                        .distinct()
                        .toList(),
                buses.stream().map(BusConfig::name).toList()));
    }

    /** The board's part of each tick on this bus: as given, or else by its address, on the bus of its time sync. */
    public SlotBus.@Nullable Window window(BusConfig bus) {
        if (sharedWindows.containsKey(bus.name())) {
            return sharedWindows.get(bus.name()).orElse(null);
        }
        if (bus.window() != null
                || sync == null
                || service == null
                || !sync.bus().equals(bus.name())) {
            return bus.window();
        }
        return SlotBus.Window.ofAddress(service.address(), tick.toNanos());
    }

    /** Whether time sync or roll calls use this bus. */
    public boolean usesForItself(String bus) {
        return (sync != null && sync.bus().equals(bus))
                || (service != null && service.bus().equals(bus));
    }

    /** Null if the bus is to have no slots. */
    public @Nullable SlotBus slotBus(BusConfig bus) {
        if (!slots || !bus.wantsSlots() || Optional.empty().equals(sharedWindows.get(bus.name()))) {
            return null;
        }
        long syncPeriodNs =
                sync != null && sync.bus().equals(bus.name()) ? sync.period().toNanos() : 0;
        return new SlotBus(
                bus.name(), bus.portSettings().rate(), bus.knownSpiCosts(), bus.acceptAll(), window(bus), syncPeriodNs);
    }

    /** Whether the board is switched on or off during a run, which is possible only in virtual time. */
    public boolean isPowerCycled() {
        return startsAt.isPositive() || faults.stream().anyMatch(fault -> fault.type() == FaultConfig.Type.REBOOT);
    }

    /** Whether nothing on this board touches the real world. */
    public boolean isSimulated() {
        return buses.stream().allMatch(bus -> bus.port().isSimulated())
                && !gpio.isReal()
                && (adc == null || adc.port().isSimulated());
    }

    /** Whether any bus, the converter or the GPIO is simulated. */
    public boolean hasSimulatedPart() {
        return buses.stream().anyMatch(bus -> bus.port().isSimulated())
                || gpio.isSimulated()
                || (adc != null && adc.port().isSimulated());
    }

    /** Whether any module or device is a class of the user's. */
    public boolean hasOwnCode() {
        return Stream.concat(modules.stream(), devices.stream()).anyMatch(module -> module.kind() == null);
    }

    /** Whether the module of this name is. */
    public boolean isOwnModule(String moduleName) {
        return modules.stream()
                .anyMatch(module -> module.kind() == null && module.name().equals(moduleName));
    }
}
