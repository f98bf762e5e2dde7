package io.canticle.module;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.can.CanFrame;
import io.canticle.text.InputException;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A checked exception from each callback, as Kotlin, Lombok or a generic method can throw one. */
class ThrowsTest {
    private final HostRig rig = new HostRig();
    private ModuleContext context;
    private Interlock interlock;

    @SuppressWarnings("unchecked")
    private static <T extends Throwable> void sneak(Throwable checked) throws T {
        throw (T) checked;
    }

    private final class Thrower implements VehicleModule {
        private final String where;
        private final boolean critical;
        private boolean thrown;

        Thrower(String where, boolean critical) {
            this.where = where;
            this.critical = critical;
        }

        /** Once, so that the module clears its interlock again afterwards. */
        private void at(String place) {
            if (place.equals(where) && !thrown) {
                thrown = true;
                ThrowsTest.<RuntimeException>sneak(new IOException(place));
            }
        }

        @Override
        public void init(ModuleContext setUp) {
            at("init");
            context = setUp;
            if (critical) {
                context.critical();
            } else {
                context.instructions(1);
            }
            interlock = context.interlock("insulation");
            context.bus().on(0x123, false, _ -> at("handler"));
            context.bus().every(context.tick(), "run", () -> {
                interlock.set(false);
                at("task");
            });
        }

        @Override
        public int status() {
            at("status");
            return 1;
        }

        @Override
        public boolean instruction(int code, int argument) {
            at("instruction");
            return true;
        }

        @Override
        public void onWaitingTick() {
            at("waiting tick");
        }

        @Override
        public void onWaitingFrame(CanFrame frame) {
            at("waiting frame");
        }
    }

    private void callEverything(String where, boolean critical) {
        ModuleHost host = rig.build(new Thrower(where, critical), Map.of());
        for (int started = 0; started < 2; started++) {
            rig.port.arrive("123#");
            rig.ticks(1);
            host.modules().getFirst().status();
            host.instruct(0, 0);
            if (started == 0) {
                host.start();
            }
        }
        rig.ticks(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"nowhere", "task", "handler", "status", "waiting tick", "waiting frame"})
    void aCriticalModuleTripsTheBoard(String where) {
        callEverything(where, true);
        assertThat(rig.host.hasFailed()).isEqualTo(!where.equals("nowhere"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"nowhere", "task", "handler", "status", "instruction", "waiting tick", "waiting frame"})
    void anyOtherKeepsItsInterlocksRaisedForGood(String where) {
        callEverything(where, false);
        assertThat(rig.host.isTripped()).isFalse();
        assertThat(List.of(context.isBlocked(), interlock.isBlocking())).containsOnly(!where.equals("nowhere"));
    }

    @Test
    void inInitItIsAMistakeAtTheModulesPlace() {
        assertThatThrownBy(() -> rig.build(new Thrower("init", false), Map.of()))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("init threw java.io.IOException");
    }

    @Test
    void fromAnInputItTripsTheBoard() {
        rig.start(setUp -> setUp.analog("channel"), Map.of("channel", 0));
        rig.beforeRead = _ -> ThrowsTest.<RuntimeException>sneak(new IOException());
        rig.ticks(1);
        assertThat(rig.host.hasFailed()).isTrue();
    }

    @Test
    void anInterlockThatWasClearedInInitBlocksUntilItsTaskHasRun() {
        int[] runs = {0};
        rig.start(
                setUp -> {
                    context = setUp;
                    setUp.interlock("insulation").set(false);
                    setUp.bus().every(Duration.ofMillis(100), "look", () -> runs[0]++);
                },
                Map.of());
        for (int tick = 0; tick < 12; tick++) {
            assertThat(context.isBlocked()).isEqualTo(runs[0] == 0);
            rig.ticks(1);
        }
        assertThat(context.isBlocked()).isFalse();
    }

    @Test
    void theBlockerIsWhatCameFirstAndAFailedModuleIsNamedInPlaceOfItsInterlock() {
        Interlock[] both = new Interlock[2];
        ModuleHost host = rig.build(
                setUp -> {
                    context = setUp;
                    Arrays.setAll(both, i -> context.interlock("number " + i));
                    context.bus().every(context.tick(), "run", () -> {});
                },
                Map.of());
        host.start();
        rig.ticks(1);
        Stream.of(both).forEach(each -> each.set(false));
        assertThat(context.blocker()).isNull();
        both[1].set(true);
        both[0].set(true);
        assertThat(context.blocker().text()).endsWith("number 1");
        Stream.of(both).forEach(each -> each.set(false));
        host.injectFailure(0);
        rig.ticks(2);
        assertThat(context.blocker().text()).contains("has failed");
    }
}
