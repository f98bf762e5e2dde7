package io.canticle.module;

import static io.canticle.module.HostRig.TICK;
import static io.canticle.module.HostRig.TICK_NS;
import static io.canticle.testing.Frames.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.analysis.Workload;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.module.HostRig.Tapped;
import io.canticle.text.InputException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** How a host begins, and what it tells the plan, roll calls and a recording. */
class SetUpAndStartTest {
    private final HostRig rig = new HostRig();
    private final List<String> handled = new ArrayList<>();
    private ModuleContext board;
    private Value speed;

    private void listen(ModuleContext context) {
        board = context;
        context.bus().on(1, false, frame -> handled.add(frame + " at " + frame.timestampNs()));
    }

    @Test
    void aModulesRefusalIsPassedOnAsItIsAndAnyOtherExceptionIsNamed() {
        assertThatThrownBy(() -> rig.build(context -> context.bus().every(Duration.ZERO, "x", () -> {}), Map.of()))
                .hasMessageContaining("module: the period of x");
        assertThatThrownBy(() -> new HostRig().build(_ -> handled.removeFirst(), Map.of()))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("init threw java.util.NoSuchElementException");
    }

    @Test
    void aSettingThatTheModuleNeverAskedForStopsStartUp() {
        assertThatThrownBy(() -> rig.build(this::listen, Map.of("timeuot", "1 s")))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("timeuot: unknown key");
    }

    @Test
    void aFailureInjectedIntoAModuleWithNoTaskComesFromItsNextHandler() {
        rig.start(this::listen, Map.of()).injectFailure(0);
        rig.port.arrive("001#01");
        rig.port.arrive("001#02");
        rig.ticks(1);
        assertThat(rig.events()).containsExactly("10 ms a: threw an exception");
        assertThat(handled).containsExactly("001#02 at 0");
    }

    @Test
    void aTaskCannotBeAddedAfterInit() {
        rig.start(this::listen, Map.of());
        assertThatIllegalStateException().isThrownBy(() -> board.bus().every(TICK, "late", () -> {}));
    }

    @Test
    void framesFromBeforeTheStartReachNoModuleAndAreNotLeftToOverflow() {
        ModuleHost host = rig.build(this::listen, Map.of());
        rig.port.arrive("001#01");
        rig.ticks(2);
        assertThat(host.isStarted()).isFalse();
        assertThat(host.scheduler().taskStatistics()).allMatch(task -> task.failures() == 0);
        assertThat(rig.port.available()).isZero();
        assertThat(board.nowNs()).isEqualTo(2 * TICK_NS);
        rig.port.arrive("001#02");
        host.start();
        assertThat(host.isStarted()).isTrue();
        rig.clock.advance(400);
        rig.port.arrive("001#03");
        rig.ticks(1);
        assertThat(handled).as("in module time").containsExactly("001#03 at 400");
    }

    @Test
    void onAMastersGridModuleTimeIsTheMastersAndEventsAreTimedFromTheStartIfThatIsADate() {
        long dateNs = Duration.ofDays(20_000).toNanos();
        rig.build(context -> context.silence("silent", TICK), Map.of()).start(rig.clock.nanoTime() - dateNs);
        assertThat(rig.host.scheduler().tickNumber()).isEqualTo(dateNs / TICK_NS);
        rig.ticks(100);
        assertThat(rig.events()).containsExactly("1000 ms a: silent");
    }

    @Test
    void aValueHoldsForExactlyItsAgeLimitAndThroughTicksThatWereMissed() {
        rig.start(context -> speed = context.publish("speed", "rpm", TICK.multipliedBy(3)), Map.of());
        speed.set(7);
        rig.ticks(3);
        assertThat(speed.get()).isEqualTo(7);
        rig.ticks(1);
        assertThat(speed.get()).isNaN();
        speed.set(8);
        rig.clock.advance(6 * TICK_NS);
        rig.ticks(1);
        assertThat(speed.get()).isEqualTo(8);
        rig.ticks(1);
        assertThat(speed.get()).isNaN();
    }

    @Test
    void modulesAndTheirValuesAreListedAsTheyDescribedThemselves() {
        VehicleModule module = context -> {
            context.describe(7, 9);
            context.publish("gear", "step", TICK).labelled("low", "high");
        };
        ModuleHost host = rig.build(module, Map.of());
        assertThat(host.modules())
                .singleElement()
                .returns("a", HostedModule::name)
                .returns(7, HostedModule::profile)
                .returns(9, HostedModule::type);
        assertThat(host.values())
                .singleElement()
                .returns("a.gear", Value::name)
                .returns("step", Value::unit)
                .returns(List.of("low", "high"), Value::labels);
    }

    @Test
    void thePlanGetsEachTaskAndFrameAndABudgetForEachAnalogInput() {
        VehicleModule module = context -> {
            context.analog("one");
            context.analog("two");
            context.input("button", false);
            context.bus().cyclic(TICK.multipliedBy(3), "cyclic", frame("100#00"), _ -> {});
            context.bus().outbox("sporadic", frame("200#00"));
        };
        Workload workload =
                rig.build(module, Map.of("one", 0, "two", 1, "button", 0)).workload();
        assertThat(workload.tasks())
                .containsExactly(
                        new Workload.Task("", "inputs", 1, 0, 130_000),
                        new Workload.Task("can0", "a.cyclic", 3, 0, 20_000));
        assertThat(workload.frames())
                .map(frame -> List.of(frame.name(), frame.periodNs(), frame.offset()))
                .containsExactly(List.of("cyclic", 3 * TICK_NS, 0L), List.of("sporadic", 0L, Workload.Frame.ANY_TIME));
    }

    @Test
    void theTapIsShownAllThatAReplayNeedsInOrderAndInputsOnlyWhenTheyChange() {
        VehicleModule module = context -> {
            context.instructions(3);
            AnalogInput sensor = context.analog("sensor");
            GpioOutput lamp = context.output("lamp");
            context.bus().every(TICK, "task", () -> lamp.set(sensor.read() > 0));
        };
        rig.inputs.setAnalog(2, 500);
        ModuleHost host = rig.start(module, Map.of("sensor", 2, "lamp", 5));
        rig.ticks(2);
        host.instruct(1, 9);
        rig.inputs.setAnalog(2, 0);
        host.supervisor().injectStall();
        rig.ticks(1);
        host.injectFailure(0);
        host.shutDown();
        assertThat(rig.tapped)
                .containsExactly(
                        new Tapped(Tap.START, 0, 0),
                        new Tapped(Tap.TICK, 0, 1),
                        new Tapped(Tap.ANALOG, 2, 500),
                        new Tapped(Tap.OUTPUT, 5, 1),
                        new Tapped(Tap.TICK, 0, 2),
                        new Tapped(Tap.INSTRUCTION, 1, 9),
                        new Tapped(Tap.TICK, 0, 3),
                        new Tapped(Tap.STALL, 0, 0),
                        new Tapped(Tap.ANALOG, 2, 0),
                        new Tapped(Tap.OUTPUT, 5, 0),
                        new Tapped(Tap.FAILURE, 0, 0),
                        new Tapped(Tap.STOP, 0, 0));
    }
}
