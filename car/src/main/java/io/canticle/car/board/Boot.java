package io.canticle.car.board;

import io.canticle.module.ModuleHost;
import io.canticle.module.Value;
import io.canticle.scheduler.BackgroundWork;
import io.canticle.scheduler.Scheduler;
import java.util.List;

/** A board from one switching on to the next switching off: its open buses, and its modules in their host. */
public record Boot(
        ModuleHost host,
        List<OpenBus> buses,
        BoardNetwork network,
        TickHistory history,
        List<Value> values,
        Tuner tuner,
        DriveHistory drives) {
    private static final long AFTER_A_THROW_NS = 1_000_000;

    public Scheduler scheduler() {
        return host.scheduler();
    }

    /** Outside the loop: polls every port once, even if one throws, and returns the shortest delay asked for. */
    public long pollPorts() {
        long delayNs = BackgroundWork.IDLE;
        for (OpenBus bus : buses) {
            delayNs = Math.min(delayNs, poll(bus));
        }
        return delayNs;
    }

    private static long poll(OpenBus bus) {
        try {
            return bus.port().poll();
        } catch (Throwable e) {
            // The other buses still need their safe state. The loop reports a port that throws there.
            return AFTER_A_THROW_NS;
        }
    }

    public boolean hasPending() {
        return buses.stream().anyMatch(bus -> bus.port().pending() > 0);
    }
}
