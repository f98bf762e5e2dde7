package io.canticle.car.board;

import io.canticle.can.CanPort;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ServiceConfig;
import io.canticle.car.config.SyncConfig;
import io.canticle.module.HostSettings;
import io.canticle.module.ModuleHost;
import io.canticle.scheduler.WaitingClock;
import io.canticle.service.Request;
import io.canticle.service.ServiceAgent;
import io.canticle.sync.SyncState;
import io.canticle.sync.TimeSync;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Joins a board to the others: its time sync, and its answers to roll calls. Either may be absent. */
public final class BoardNetwork {
    private final BoardConfig config;
    private final List<OpenBus> buses;
    private final WaitingClock clock;
    private @Nullable TimeSync sync;
    private @Nullable SyncCoordinator coordinator;
    private @Nullable ServiceAgent agent;

    BoardNetwork(BoardConfig config, List<OpenBus> buses, WaitingClock clock) {
        this.config = config;
        this.buses = buses;
        this.clock = clock;
    }

    /** Opens time sync, and reserves the sync and roll-call ids. Call it before the host is built. */
    void reserve(HostSettings host) {
        SyncConfig timing = config.sync;
        if (timing != null) {
            sync = timing.settings().open(port(timing.bus()), clock, config.tick);
            host.scheduler().clock(sync.clock());
            host.reserve(timing.bus(), timing.id(), false, "time sync", true);
            timing.waitFor()
                    .forEach(address -> host.reserve(timing.bus(), Request.ID + address, true, "roll calls", true));
        }
        ServiceConfig service = config.service;
        if (service != null) {
            host.reserve(service.bus(), Request.ID, true, "roll calls", true);
            host.reserve(service.bus(), Request.ID + service.address(), true, "roll calls", true);
        }
    }

    void join(ModuleHost host, long seed) {
        if (config.sync != null && sync != null) {
            coordinator = new SyncCoordinator(config.sync, sync, host, port(config.sync.bus()), clock);
            host.scheduler().addBackground("time sync", coordinator);
        }
        ServiceConfig service = config.service;
        if (service != null) {
            ServiceAgent.Identity identity = new ServiceAgent.Identity(service.address(), service.instructions(), seed);
            agent = new ServiceAgent(host, port(service.bus()), clock, identity, () -> state().code());
            host.scheduler().addBackground("roll calls", agent);
        }
    }

    public long ignoredRequests() {
        return agent == null ? 0 : agent.ignored();
    }

    public SyncState state() {
        return sync == null ? SyncState.OFF : sync.state();
    }

    public @Nullable SyncCoordinator coordinator() {
        return coordinator;
    }

    private CanPort port(String bus) {
        return buses.stream()
                .filter(each -> each.name().equals(bus))
                .findFirst()
                .orElseThrow()
                .port();
    }
}
