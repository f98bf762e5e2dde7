package io.canticle.module;

import static io.canticle.module.HostRig.TICK;
import static io.canticle.module.HostRig.TICK_NS;
import static io.canticle.testing.Frames.frame;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.module.HostRig.Tapped;
import io.canticle.scheduler.TickLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the host does around each call of a module: it measures it, and answers for one that is slow or stuck. */
class SupervisionTest {
    private final HostRig rig = new HostRig();
    private final List<String> sent = new ArrayList<>();
    private Runnable inEachCall = () -> {};
    private Runnable inItsTask = () -> {};

    /** Sends 100#01 on each tick, and 100#00 as its safe state. */
    private final VehicleModule module = new VehicleModule() {
        @Override
        public void init(ModuleContext context) {
            context.instructions(1);
            Outbox outbox = context.bus().outbox("out", frame("100#01")).safeState(frame -> frame.setByte(0, 0));
            context.bus().on(1, false, _ -> inEachCall.run());
            context.bus()
                    .every(TICK, "task", () -> {
                        inEachCall.run();
                        inItsTask.run();
                        outbox.frame().setByte(0, 1);
                        outbox.send();
                    })
                    .sends(outbox);
        }

        @Override
        public void onWaitingTick() {
            inEachCall.run();
        }

        @Override
        public void onWaitingFrame(CanFrame frame) {
            inEachCall.run();
        }

        @Override
        public boolean instruction(int code, int argument) {
            inEachCall.run();
            return true;
        }

        @Override
        public int status() {
            inEachCall.run();
            return 1;
        }

        @Override
        public void safeState() {
            inEachCall.run();
        }
    };

    private final ModuleHost host = rig.build(module, Map.of());
    private final HostedModule hosted = host.modules().getFirst();

    SupervisionTest() {
        rig.port.onSent(frame -> sent.add(frame.toString()));
    }

    private void run(int ticks) {
        new TickLoop(host.scheduler(), rig.clock).runFor(TICK.multipliedBy(ticks));
    }

    private List<Tapped> tapped(int kind) {
        return rig.tapped.stream().filter(each -> each.kind() == kind).toList();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyKindOfCallIsMeasuredAndTheSafeStateIsSentWhetherItThrowsOrNot(boolean throwing) {
        List<String> measured = new ArrayList<>();
        host.calls().observe(new Calls.Observer() {
            @Override
            public void after(Callback callback, long tookNs, boolean threw) {
                measured.add(tookNs + " " + threw);
            }
        });
        inEachCall = () -> {
            rig.clock.advance(7);
            if (throwing) {
                throw new IllegalStateException();
            }
        };
        rig.port.arrive("001#");
        host.tickBeforeLoop(0);
        rig.port.poll();
        assertThat(sent).containsExactly("100#00");
        hosted.status();
        host.start();
        rig.port.arrive("001#");
        rig.ticks(1);
        rig.port.poll();
        host.instruct(0, 0);
        hosted.status();
        sent.clear();
        host.shutDown();
        rig.port.poll();

        assertThat(measured).hasSize(8).containsOnly("7 " + throwing);
        assertThat(sent).containsExactly("100#00");
        assertThat(tapped(Tap.STATUS_THREW)).hasSize(throwing ? 1 : 0);
    }

    @Test
    void theLoopsWaitingTicksCountOnFromThoseBeforeIt() {
        host.tickBeforeLoop(5 * TICK_NS);
        assertThat(host.nowNs()).isEqualTo(5 * TICK_NS);
        rig.ticks(1);
        assertThat(host.nowNs()).isEqualTo(6 * TICK_NS);
    }

    @ParameterizedTest
    @CsvSource({"123456789, 0, 0.123", "50000000, 60000000,"})
    void aTickThatStallsSendsOnlyTheSafeStateAndNamesAModuleThatTookOverHalfOfIt(
            long itsNs, long othersNs, Double namedSeconds) {
        assertThat(host.scheduler().addTask(1, () -> rig.clock.advance(othersNs), 0))
                .isTrue();
        inItsTask = () -> rig.clock.advance(itsNs);
        host.start();
        TickLoop loop = new TickLoop(host.scheduler(), rig.clock);
        while (!loop.step(rig.clock.nanoTime() + TICK_NS)) {
            assertThat(sent).isEmpty();
        }
        inItsTask = () -> {};
        loop.step(rig.clock.nanoTime());

        assertThat(sent).startsWith("100#00");
        assertThat(tapped(Tap.STALL_IN_TICK)).hasSize(1);
        assertThat(host.events())
                .filteredOn(event -> event.count() > 0 && event.text().contains("in its code"))
                .map(Event::firstValue)
                .isEqualTo(namedSeconds == null ? List.of() : List.of(namedSeconds));
    }

    @Test
    void aSlowModuleThatIsAloneIsNamedAndGoesOn() {
        host.start();
        run(2);
        assertThat(hosted.wasTooSlow()).isFalse();
        hosted.setSlow(25_000_000);
        run(20);

        assertThat(hosted.wasTooSlow()).isTrue();
        assertThat(hosted.isStopped()).isFalse();
        assertThat(tapped(Tap.TOO_SLOW)).startsWith(new Tapped(Tap.TOO_SLOW, 0, Callback.TASK));
        assertThat(rig.events()).anyMatch(event -> event.endsWith("a: keeps making the board miss ticks"));
    }

    @Test
    void anInjectedSlownessIsPaidOnceATickAndAnInjectedVerdictOnce() {
        host.start();
        hosted.setSlow(3000);
        rig.ticks(1);
        assertThat(host.scheduler().nextTickNs() - rig.clock.nanoTime()).isEqualTo(TICK_NS - 3000);
        host.supervisor().injectTooSlow(0, Callback.HANDLER);
        rig.ticks(2);
        assertThat(tapped(Tap.TOO_SLOW)).containsExactly(new Tapped(Tap.TOO_SLOW, 0, Callback.HANDLER));
    }

    @Test
    void aRealFailureIsNotHiddenByAnInjectedOneNorByALaterOne() {
        host.start();
        host.injectFailure(0);
        rig.ticks(1);
        assertThat(hosted.failedByInjection()).isTrue();
        for (String text : List.of("first", "second")) {
            inItsTask = () -> {
                throw new IllegalStateException(text);
            };
            rig.ticks(1);
        }
        assertThat(hosted.failedByInjection()).isFalse();
        assertThat(hosted.failure().orElseThrow()).hasMessage("first");
    }

    @Test
    void aModuleThatNeverReturnedIsNamedAtTheEnd() {
        host.start();
        hosted.neverReturned();
        host.shutDown();
        assertThat(host.hasFailed()).isTrue();
        assertThat(rig.events()).contains("0 ms a: never returned from a call");
    }

    @Test
    void theLatenessOnEntryIsCountedFromTheIdealTick() {
        host.start();
        rig.clock.advance(TICK_NS + 345);
        rig.ticks(1);
        assertThat(host.entryLatenessNs()).isEqualTo(345);
    }
}
