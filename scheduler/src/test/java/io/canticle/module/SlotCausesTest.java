package io.canticle.module;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.analysis.Planner;
import io.canticle.analysis.Slot;
import io.canticle.can.CanFrame;
import io.canticle.can.PortCounter;
import io.canticle.scheduler.TickLoop;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedFdPort;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.VirtualClock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Why a slot was missed, on a loop whose sleeps or spins end late once. */
class SlotCausesTest {
    private final VirtualClock time = new VirtualClock();
    private long oversleepNs;
    private long slowTaskNs;
    private long interruptedAtNs = -1;

    private final WaitingClock clock = new WaitingClock() {
        @Override
        public long nanoTime() {
            return time.nanoTime();
        }

        @Override
        public void sleepUntil(long timeNs) {
            time.sleepUntil(timeNs + (timeNs == 9_500_000 ? oversleepNs : 0));
        }

        @Override
        public long spinUntil(long timeNs) {
            return time.spinUntil(timeNs + (timeNs == interruptedAtNs ? 10_000 : 0));
        }
    };

    private List<Long> missedWokeLoadedInterrupted(boolean interrupted) {
        SimulatedBus bus = new SimulatedBus(time, 500_000, 2_000_000);
        new SimulatedNode(bus).setConnected(true);
        SimulatedFdPort port = new SimulatedFdPort(bus, time);
        VehicleModule module = context -> context.bus()
                .cyclic(context.tick(), "frame", new CanFrame().standard(1), _ -> time.advance(slowTaskNs));
        ModuleHost host = ModuleHost.builder(Duration.ofMillis(10), time)
                .bus("can0", port)
                .slots(new Planner.Bus("can0", 500_000, null, 0))
                .module("sender", module, Settings.of(Map.of()))
                .build();
        host.start();
        Slot slot = host.slots().values().iterator().next();
        interruptedAtNs = interrupted ? 10_000_000 + slot.phaseNs() - slot.startLeadNs() : -1;
        new TickLoop(host.scheduler(), clock).runFor(Duration.ofMillis(19));
        return Stream.of(
                        PortCounter.MISSED_SLOTS,
                        PortCounter.SLOTS_WOKE_LATE,
                        PortCounter.SLOTS_LOADED_LATE,
                        PortCounter.SLOTS_INTERRUPTED)
                .map(port.counters()::get)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"0, 0, false, 0, 0, 0", "2000, 0, false, 1, 0, 0", "300, 2000, false, 0, 1, 0", "0, 0, true, 0, 0, 1"})
    void eachMissHasOneCause(
            long oversleepUs, long taskUs, boolean interrupt, long woke, long loaded, long interrupted) {
        oversleepNs = 1000 * oversleepUs;
        slowTaskNs = 1000 * taskUs;
        assertThat(missedWokeLoadedInterrupted(interrupt))
                .containsExactly(woke + loaded + interrupted, woke, loaded, interrupted);
    }
}
