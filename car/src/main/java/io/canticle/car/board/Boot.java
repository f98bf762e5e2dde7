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
    public Scheduler scheduler() {
        return host.scheduler();
    }

    /** Polls every port once, and returns the shortest delay that any asks for. */
    public long pollPorts() {
        long delayNs = BackgroundWork.IDLE;
        for (OpenBus bus : buses) {
            delayNs = Math.min(delayNs, bus.port().poll());
        }
        return delayNs;
    }

    public boolean hasPending() {
        return buses.stream().anyMatch(bus -> bus.port().pending() > 0);
    }
}
