package io.canticle.module;

import static io.canticle.module.HostRig.TICK;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.driver.gpio.GpioOutput;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Everything that trips a board, and what the host then does. */
class TripsTest {
    private final HostRig rig = new HostRig();
    private final List<String> calls = new ArrayList<>();
    private final Set<String> broken = new HashSet<>();

    /** It holds the guarded line 1 high, notes the host's calls, and throws from those that are broken. */
    private final class Probe implements VehicleModule {
        @Override
        public void init(ModuleContext context) {
            GpioOutput enable = context.guardedOutput("enable");
            context.analog("sensor");
            context.bus().every(TICK, "task", () -> enable.set(true));
            context.bus().on(1, false, _ -> call("frame"));
            if (context.settings().flag("critical", true)) {
                context.critical();
            } else {
                context.instructions(1);
            }
        }

        private void call(String name) {
            calls.add(name);
            if (broken.contains(name)) {
                throw new IllegalStateException(name);
            }
        }

        @Override
        public int status() {
            call("status");
            return 42;
        }

        @Override
        public boolean instruction(int code, int argument) {
            call("instruction");
            return argument == 1;
        }

        @Override
        public void safeState() {
            call("safe");
        }

        @Override
        public void close() {
            call("close");
        }
    }

    private ModuleHost running(boolean critical) {
        rig.start(new Probe(), Map.of("enable", 1, "sensor", 0, "critical", critical));
        rig.ticks(1);
        assertThat(rig.writes).containsExactly("1 high");
        return rig.host;
    }

    private void assertFailed(String event) {
        assertThat(rig.host.isTripped()).isTrue();
        assertThat(rig.host.hasFailed()).isTrue();
        assertThat(rig.writes).endsWith("1 low");
        assertThat(calls).containsOnlyOnce("safe");
        assertThat(rig.events()).containsExactly(event);
    }

    @Test
    void aGapOfTheStallTimeoutTripsOnTheNextTickEvenIfTheWatchdogWasFrozenToo() {
        ModuleHost host = running(true);
        rig.clock.advance(99_999_999);
        rig.ticks(1);
        assertThat(host.hasFailed()).isFalse();
        rig.clock.advance(100_000_000);
        rig.ticks(1);
        assertFailed("200 ms the loop stalled for 100 ms or more");
    }

    @Test
    void anInjectedStallTripsOnTheNextTick() {
        running(true).supervisor().injectStall();
        rig.ticks(1);
        assertFailed("20 ms the loop stalled for 100 ms or more");
    }

    @Test
    void anInputThatThrowsTripsAtOnce() {
        running(false);
        rig.beforeRead = _ -> {
            throw new IllegalStateException("the converter is gone");
        };
        rig.ticks(1);
        assertFailed("20 ms an input could not be read");
    }

    @Test
    void aCriticalModulesHandlerThatThrowsTripsAtOnce() {
        running(true);
        broken.add("frame");
        rig.port.arrive("001#");
        rig.ticks(1);
        assertFailed("20 ms a: threw an exception");
    }

    @Test
    void afterATripTheSafeStateIsCalledOnEachTickAndAtShutDownAndTheFailureStands() {
        ModuleHost host = running(true);
        host.injectFailure(0);
        rig.ticks(3);
        host.shutDown();
        assertThat(calls).containsExactly("safe", "safe", "safe", "safe");
        assertThat(host.hasFailed()).isTrue();
    }

    @Test
    void anOrdinaryStopTripsAndIsNoFailureAndEndsInstructions() {
        ModuleHost host = running(false);
        host.shutDown();
        assertThat(host.isTripped()).isTrue();
        assertThat(host.hasFailed()).isFalse();
        assertThat(rig.writes).endsWith("1 low");
        assertThat(host.instruct(0, 1)).isFalse();
        assertThat(calls).containsExactly("safe");
    }

    @Test
    void closingDropsTheGuardedLinesAndClosesEachModuleOnce() {
        ModuleHost host = running(true);
        host.close();
        host.close();
        assertThat(rig.writes).containsExactly("1 high", "1 low");
        assertThat(calls).containsExactly("close");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theWatchdogsThreadEndsWithAShutDownOrAClose(boolean shutDown) {
        ModuleHost host = running(true);
        CompletableFuture<Thread> watching = new CompletableFuture<>();
        rig.beforeWrite = _ -> watching.complete(Thread.currentThread());
        rig.clock.advance(100_000_000);
        host.watchdog().start(0);
        Thread thread = watching.join();
        if (shutDown) {
            host.shutDown();
        } else {
            host.close();
        }
        assertThat(thread.isAlive()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"frame", "instruction", "safe", "close"})
    void whateverAModuleThrowsStopsAtTheHostAndIsReportedOnce(String call) {
        ModuleHost host = running(false);
        broken.add(call);
        rig.port.arrive("001#");
        rig.port.arrive("001#");
        rig.ticks(1);
        assertThat(host.instruct(0, 1)).isEqualTo(!call.equals("instruction"));
        assertThat(host.instruct(0, 0)).isFalse();
        assertThat(host.isTripped()).isFalse();
        host.shutDown();
        host.close();
        assertThat(host.modules().getFirst().failure().orElseThrow()).hasMessage(call);
        assertThat(rig.events()).containsOnlyOnce("20 ms a: threw an exception");
    }

    @Test
    void aStatusThatThrowsReadsAs255() {
        HostedModule module = running(true).modules().getFirst();
        assertThat(module.status()).isEqualTo(42);
        broken.add("status");
        assertThat(module.status()).isEqualTo(255);
    }
}
