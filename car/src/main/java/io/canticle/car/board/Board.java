package io.canticle.car.board;

import io.canticle.analysis.Workload;
import io.canticle.can.CanPort;
import io.canticle.can.IdFilter;
import io.canticle.can.PortException;
import io.canticle.car.config.AdcConfig;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.car.config.Kind;
import io.canticle.inspect.LoopMeter;
import io.canticle.module.HostSettings;
import io.canticle.module.HostedModule;
import io.canticle.module.ModuleHost;
import io.canticle.module.Tap;
import io.canticle.module.Value;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.WaitingClock;
import io.canticle.text.Text;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.agrona.collections.ArrayUtil;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/**
 * One board of a run: its configuration on its hardware. It outlasts reboots, each of which makes a new {@link Boot}.
 */
public final class Board implements AutoCloseable {
    /**
     * Before the first tick, ports are polled for this long, so that filters get set. With real parts they are first
     * polled OPENING_POLLS times, so that their code gets compiled.
     */
    private static final long SETTLING_NS = 4_000_000;

    private static final int OPENING_POLLS = 600;
    private static final long LEAST_SPIN_NS = 50_000;
    private static final long MOST_SPIN_NS = 1_000_000;

    /** The kernel ticks at each multiple of this on the monotonic clock, whether at 100, 250 or 1000 Hz. */
    private static final long KERNEL_TICKS_NS = 20_000_000;

    private static final long KERNEL_TICK_WORK_NS = 50_000;

    /** A stall timeout that never expires. */
    private static final Duration NEVER = Duration.ofDays(36_500);

    public final BoardConfig config;
    public final WireMeter wireMeter = new WireMeter();

    private final BoardHardware hardware;
    private final Tap tap;
    private final List<Consumer<Boot>> rebootListeners = new ArrayList<>();
    private final Map<String, CycleMeter> meters = new HashMap<>();
    private final Deque<AutoCloseable> open = new ArrayDeque<>();
    private volatile @Nullable Boot boot;
    private @Nullable LoopMeter meter;
    private int starts;
    private boolean stalled;

    /** The tap is shown all that the modules see and do. */
    public Board(BoardConfig config, BoardHardware hardware, Tap tap) {
        this.config = config;
        this.hardware = hardware;
        this.tap = tap;
    }

    /** The present boot, or the last one if the board is off. */
    public Boot boot() {
        return Objects.requireNonNull(boot);
    }

    /** The number of reboots. A first start that {@code starts_at} delayed does not count. */
    public int reboots() {
        return Math.max(starts - (config.startsAt.isZero() ? 1 : 2), 0);
    }

    /** That of the present boot. It does nothing until it is begun, which only a run in real time does. */
    public LoopMeter meter() {
        return Objects.requireNonNull(meter);
    }

    public BoardHardware hardware() {
        return hardware;
    }

    /** Adds an action to run on the loop's thread after each tick of the present boot. Call it at set-up. */
    public void afterEachTick(Runnable action) {
        boot().history().afterEachTick = ArrayUtil.add(boot().history().afterEachTick, action);
    }

    /** The ideal time of the tick that ran last, on the true clock. */
    public long lastTickNs() {
        Scheduler scheduler = boot().scheduler();
        NanoClock trueClock = hardware.trueClock();
        long aheadNs =
                scheduler.clock().equals(trueClock) ? 0 : scheduler.clock().nanoTime() - trueClock.nanoTime();
        return scheduler.nextTickNs() - config.tick.toNanos() - aheadNs;
    }

    /** What the modules of the present boot and the devices have thrown, and which were too slow, in sentences. */
    public List<String> failures() {
        ModuleHost devices = hardware.devices();
        return Stream.concat(
                        failures("", boot().host()), devices == null ? Stream.of() : failures("the device ", devices))
                .toList();
    }

    private static Stream<String> failures(String prefix, ModuleHost host) {
        return host.modules().stream()
                .flatMap(module -> Stream.concat(
                                module.failure().map(thrown -> " threw " + Text.thrown(thrown)).stream(),
                                module.wasTooSlow()
                                        ? Stream.of(" kept making the board miss ticks"
                                                + (module.isStopped() ? ", and was stopped" : ""))
                                        : Stream.of())
                        .map(what -> prefix + module.name() + what));
    }

    /** For a simulation, which alone can look at a board while its loop stands still. */
    public void setStalled(boolean standsStill) {
        stalled = standsStill;
    }

    /** Whether it is on, and not stalled. */
    public boolean isRunning() {
        return isOn() && !stalled;
    }

    public boolean isOn() {
        return !open.isEmpty();
    }

    /** Adds a listener that is given each later boot, before that boot runs. */
    public void onReboot(Consumer<Boot> listener) {
        rebootListeners.add(listener);
    }

    /** Opens the ports and sets the modules up. They do not run yet. */
    public void switchOn() {
        WaitingClock clock = hardware.powerOn();
        closeLater(hardware::powerOff);
        List<OpenBus> buses = new ArrayList<>();
        for (BusConfig bus : config.buses) {
            CanPort port = closeLater(hardware.openPort(bus));
            CycleMeter cycles = meters.computeIfAbsent(
                    bus.name(), _ -> new CycleMeter(bus.portSettings().rate()));
            buses.add(new OpenBus(
                    bus.name(), bus.portSettings().rate(), port, hardware.wire(bus), cycles, hardware.spiMeter(bus)));
        }
        HostSettings settings = hostSettings(clock, buses);
        BoardNetwork network = new BoardNetwork(config, buses, clock);
        if (!hardware.isReplayed()) {
            network.reserve(settings);
        }
        TickHistory history = new TickHistory();
        PortNews news = new PortNews();
        settings.scheduler().onTick((latenessNs, tookNs) -> {
            news.check();
            history.afterTick(latenessNs, tookNs);
        });
        ModuleHost host = closeLater(settings.build());
        describeBuiltInModules(host.modules());
        if (!hardware.isReplayed()) {
            network.join(host, hardware.nextSeed());
        }
        hardware.connect(host);

        Workload workload = host.workload();
        for (OpenBus bus : buses) {
            news.watch(config.buses.get(buses.indexOf(bus)), bus, host);
            bus.meter().watch(workload, bus.name());
            // Only simulated boards reboot. Their buses survive a reboot, so the meter is attached only once.
            if (starts == 0) {
                bus.monitor(bus.meter());
            }
        }
        meter = new LoopMeter(host, module -> config.isOwnModule(module.name()));
        history.watch(host);
        wireMeter.watch(host, buses, clock, hardware.trueClock());
        boot = new Boot(host, buses, network, history, host.values(), new Tuner(config, host), new DriveHistory(host));
        starts++;
        rebootListeners.forEach(listener -> listener.accept(boot()));
    }

    private HostSettings hostSettings(WaitingClock clock, List<OpenBus> buses) {
        HostSettings host = ModuleHost.builder(config.tick, clock)
                .tasksPerBus(config.tasksPerBus)
                .stallTimeout(config.stallTimeout == null || hardware.isReplayed() ? NEVER : config.stallTimeout)
                .io(hardware.openLines())
                .ruleBook(config.ruleBook)
                .replayed(hardware.isReplayed())
                .tap(tap);
        Optional.ofNullable(config.gpio.heartbeat()).ifPresent(host::heartbeat);
        Optional.ofNullable(config.adc).map(AdcConfig::readingTime).ifPresent(host::readingTime);
        if (config.spin != null) {
            host.scheduler().spinThreshold(config.spin);
        } else if (config.tunesSpin) {
            long mostNs = Math.min(config.tick.toNanos() / 2, MOST_SPIN_NS);
            host.scheduler().spinThreshold(Duration.ofNanos(Math.min(LEAST_SPIN_NS, mostNs)), Duration.ofNanos(mostNs));
        }
        for (int i = 0; i < buses.size(); i++) {
            BusConfig bus = config.buses.get(i);
            host.bus(
                    bus.name(),
                    buses.get(i).port(),
                    bus.critical(),
                    bus.acceptAll() ? IdFilter.all() : IdFilter.none());
            Optional.ofNullable(config.slotBus(bus)).ifPresent(host::slots);
        }
        config.modules.forEach(
                module -> host.module(module.name(), module.maker().get(), module.settings()));
        return host;
    }

    private void describeBuiltInModules(List<HostedModule> modules) {
        for (int i = 0; i < modules.size(); i++) {
            Kind kind = config.modules.get(i).kind();
            if (kind != null) {
                modules.get(i).describe(kind.profile, kind.type);
            }
        }
    }

    /** Serves the ports for a moment, and then forgets their traffic: it came before the run. */
    public void settle() {
        pollUntilCompiled(null);
        settleUntil(hardware.trueClock().nanoTime() + SETTLING_NS, null);
    }

    /**
     * As {@link #settle}, but ends just after one of the kernel's timer ticks. The board's ticks then begin there too,
     * so that the first slots after each are not hit by that interrupt in every period.
     */
    public void settleUntilKernelTick(EarlyTicks early) {
        pollUntilCompiled(early);
        long earliestNs = hardware.trueClock().nanoTime() + SETTLING_NS;
        settleUntil(Math.ceilDiv(earliestNs, KERNEL_TICKS_NS) * KERNEL_TICKS_NS + KERNEL_TICK_WORK_NS, early);
        boot().buses().forEach(OpenBus::forgetTraffic);
    }

    private void pollUntilCompiled(@Nullable EarlyTicks early) {
        for (int i = 0; i < OPENING_POLLS && hardware.hasRealParts(); i++) {
            pollAndPause(early);
        }
    }

    /** The early ticks end soon enough for their frames to leave. */
    private void settleUntil(long endNs, @Nullable EarlyTicks early) {
        WaitingClock trueClock = hardware.trueClock();
        while (endNs - trueClock.nanoTime() > 0) {
            pollAndPause(endNs - trueClock.nanoTime() > SETTLING_NS ? early : null);
        }
        boot().buses().forEach(bus -> bus.port().reset());
    }

    private void pollAndPause(@Nullable EarlyTicks early) {
        long delayNs = early != null ? early.poll() : boot().pollPorts();
        hardware.trueClock().spinUntil(hardware.trueClock().nanoTime() + Math.min(delayNs, 10_000));
    }

    /** Just before the first tick: starts the modules, or the wait for time sync. */
    public void begin() {
        SyncCoordinator coordinator = boot().network().coordinator();
        if (coordinator != null) {
            coordinator.begin();
        } else {
            boot().host().start();
        }
    }

    /** As {@link #begin}, but starts the modules without waiting for time sync. For warm-up twins. */
    public void beginAlone() {
        begin();
        if (!boot().host().isStarted()) {
            boot().host().start();
        }
    }

    /** Whether time sync has timed out, on a board that is set to stop then. */
    public boolean hasGivenUp() {
        SyncCoordinator coordinator = boot().network().coordinator();
        return coordinator != null && coordinator.hasGivenUp();
    }

    /** The values that the configuration wants on the status line. */
    public List<Value> shownValues() {
        List<Value> all = boot().host().values();
        return config.shown.stream()
                .map(name -> all.stream()
                        .filter(value -> value.name().equals(name))
                        .findFirst()
                        .orElseThrow(() -> config.board.error(
                                "show",
                                "no module publishes " + Text.quote(name)
                                        + Text.didYouMean(
                                                name,
                                                all.stream().map(Value::name).toList()))))
                .toList();
    }

    private <T extends AutoCloseable> T closeLater(T resource) {
        open.push(resource);
        return resource;
    }

    /** Closes everything in the reverse order of opening, even if something fails to close. */
    @Override
    public void close() {
        RuntimeException failure = null;
        while (!open.isEmpty()) {
            try {
                open.pop().close();
            } catch (Exception e) {
                failure = failure != null ? failure : new PortException("could not close a device: " + e, e);
            }
        }
        if (failure != null) {
            throw failure;
        }
    }
}
