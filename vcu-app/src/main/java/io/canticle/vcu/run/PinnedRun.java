package io.canticle.vcu.run;

import io.canticle.module.HostedModule;
import io.canticle.module.ModuleHost;
import io.canticle.module.Tap;
import io.canticle.realtime.MonotonicClock;
import io.canticle.realtime.Preloader;
import io.canticle.realtime.RealtimeThread;
import io.canticle.scheduler.WaitingClock;
import io.canticle.vcu.car.Device;
import io.canticle.vcu.car.DriverScript;
import io.canticle.vcu.config.BoardConfig;
import io.canticle.vcu.record.Recorder;
import java.io.OutputStream;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** One board in real time, on the pinned thread. What is simulated around it is that thread's background work. */
record PinnedRun(RunContext context) implements FaultAgenda.LoopControl {
    /** How long the last frames get to leave. */
    private static final long LINGER_NS = 100_000_000;

    RunResult run(BoardConfig config, DriverScript script) {
        Preloader preloader = new Preloader("io.canticle", "org.agrona").load(PinnedRun.class);
        try (Recorder unheard = context.settings.record() == null
                ? null
                : new Recorder(OutputStream.nullOutputStream(), config.source, true)) {
            WarmUp.run(config, Objects.requireNonNullElse(unheard, Tap.NONE));
        }
        MonotonicClock clock = new MonotonicClock();
        World world = new World(clock, script);
        try (Station station = new Station(config, world, clock, false)) {
            station.tap = context.tap;
            station.boot();
            Rig rig = station.rig();
            for (HostedModule hosted : rig.host().modules()) {
                Class<?> type = hosted.module().getClass();
                preloader.include(type.getPackageName()).load(type);
            }
            Map<String, Device> devices = CarDevices.connect(station);
            FaultAgenda.schedule(station, devices, this);
            if (!devices.isEmpty() || !config.faults.isEmpty() || context.played != null) {
                rig.scheduler().addBackground("simulated car", world);
            }
            context.servers
                    .start(context.settings.serve(), world, context.console)
                    .forEach(rig.scheduler()::addBackground);
            context.open(world, config, rig.buses());
            return run(station, clock);
        } finally {
            Reference.reachabilityFence(preloader);
        }
    }

    private RunResult run(Station station, MonotonicClock clock) {
        ModuleHost host = station.rig().host();
        Usage usage = new Usage();
        RealtimeThread.Builder builder = builder(station).beforeFirstTick(() -> {
            station.settle();
            context.log.begin(clock);
            usage.begin();
            station.world.begin();
            station.begin();
        });
        Coordinator coordinator = station.rig().network().coordinator();
        if (coordinator != null) {
            coordinator.onGivingUp = context::stop;
        }
        context.announce(station.config.source.file());
        Display display = new Display(context.console, List.of(station), !context.settings.virtualTime());
        if (station.config.stallTimeout != null) {
            host.watchdog().start(priority(station) == 0 ? 0 : Math.min(priority(station) + 1, 99));
        }
        display.start();
        SystemdNotifier notifier = new SystemdNotifier(List.of(station), context.console);
        // Set-up's garbage goes now, so that no collection falls into the run.
        System.gc();
        RunResult.Pinned pinned;
        long elapsedNs;
        try (display;
                notifier;
                RealtimeThread thread = builder.start()) {
            context.whenStopping(() -> {
                thread.stop();
                host.forceOutputsLow();
            });
            try {
                thread.await();
            } finally {
                elapsedNs = context.isStopping()
                        ? station.world.ageNs(clock.nanoTime())
                        : context.settings.duration().toNanos();
                shutDown(station.rig(), clock);
            }
            pinned = usage.finish(thread);
        }
        return RunResult.of(station, Math.max(elapsedNs, 0), pinned);
    }

    private RealtimeThread.Builder builder(Station station) {
        RunSettings settings = context.settings;
        // Until just before the tick after the last, so that the last tick's frames leave as all others did.
        long periodNs = station.config.tick.toNanos();
        long durationNs = settings.duration().toNanos() / periodNs * periodNs + periodNs * 3 / 4;
        RealtimeThread.Builder builder = RealtimeThread.builder(station.rig().scheduler())
                .priority(priority(station))
                .strict(settings.strict())
                .exclusive(true)
                .duration(Duration.ofNanos(durationNs))
                .warnings(context.console::warn);
        Integer cpu = settings.cpu() != null ? settings.cpu() : station.config.cpu;
        return cpu == null ? builder : builder.cpu(cpu);
    }

    private int priority(Station station) {
        return Objects.requireNonNullElse(context.settings.priority(), station.config.priority);
    }

    private static void shutDown(Rig rig, WaitingClock clock) {
        rig.host().shutDown();
        long limitNs = clock.nanoTime() + LINGER_NS;
        while (rig.hasPending() && limitNs - clock.nanoTime() > 0) {
            long delayNs = Math.min(rig.pollPorts(), World.STEP_NS);
            clock.sleepUntil(clock.nanoTime() + delayNs);
        }
    }

    /** The loop is held inside the world's step, so the world is kept going from here. */
    @Override
    public void stall(Station station, long forNs) {
        WaitingClock clock = station.trueClock;
        for (long endNs = clock.nanoTime() + forNs; endNs - clock.nanoTime() > 0; station.world.poll()) {
            clock.sleepUntil(clock.nanoTime() + World.STEP_NS);
        }
    }

    @Override
    public void powerOff(Station station, long forNs) {
        throw new IllegalStateException("a run with reboots is simulated");
    }
}
