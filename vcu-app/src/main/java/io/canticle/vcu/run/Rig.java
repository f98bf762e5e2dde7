package io.canticle.vcu.run;

import io.canticle.module.ModuleHost;
import io.canticle.module.Value;
import io.canticle.scheduler.BackgroundWork;
import io.canticle.scheduler.Scheduler;
import java.util.List;

/** A board from one start to its end: its open buses, and its modules in their host. */
record Rig(ModuleHost host, List<Bus> buses, Network network, TickHistory history, List<Value> values) {
    Scheduler scheduler() {
        return host.scheduler();
    }

    /** Polls every port once, and returns the shortest delay that any asks for. */
    long pollPorts() {
        long delayNs = BackgroundWork.IDLE;
        for (Bus bus : buses) {
            delayNs = Math.min(delayNs, bus.port().poll());
        }
        return delayNs;
    }

    boolean hasPending() {
        return buses.stream().anyMatch(bus -> bus.port().pending() > 0);
    }
}
