package io.canticle.module;

import static io.canticle.testing.Frames.frame;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.sim.ModuleBench;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What slow code does to the frames on a simulated bus, and what becomes of its module. */
class OverloadTest {
    private static final Duration TICK = Duration.ofMillis(10);

    private ModuleBench bench = new ModuleBench();

    private void take(long micros) {
        bench.clock().advance(1000 * micros);
    }

    private static long count(List<CanFrame> frames, int id) {
        return frames.stream().filter(frame -> frame.id() == id).count();
    }

    private List<String> events() {
        List<String> texts = new ArrayList<>();
        bench.host().drainEvents((event, _) -> texts.add(event.text()));
        return texts;
    }

    private void addSlow(String name, boolean critical, Duration period, Duration budget, LongSupplier micros) {
        bench.add(
                name,
                context -> {
                    if (critical) {
                        context.critical();
                    }
                    context.bus()
                            .every(period, "think", () -> take(micros.getAsLong()))
                            .budget(budget);
                },
                Map.of());
    }

    private void addSlow(boolean critical, LongSupplier micros) {
        addSlow("slow", critical, TICK, Duration.ofNanos(20_000), micros);
    }

    /** Sends 201#01 in each tick, and 201#00 and 7F0#00 as its safe state. */
    private void addInverter() {
        bench.add(
                "inverter",
                new VehicleModule() {
                    private Outbox torque;
                    private Outbox relay;

                    @Override
                    public void init(ModuleContext context) {
                        context.critical();
                        torque = context.bus().outbox("torque", frame("201#01"));
                        relay = context.bus().outbox("relay", frame("7F0#00"));
                        context.bus().every(TICK, "torque", torque::send).sends(torque);
                    }

                    @Override
                    public void safeState() {
                        if (torque.frame().getByte(0) != 0) {
                            torque.frame().setByte(0, 0);
                            torque.send();
                            relay.send();
                        }
                    }
                },
                Map.of());
    }

    @Property(seed = "1")
    void eachTickThatRunsGetsAllItsFramesOutAndHearsTheDevice(@ForAll long seed) {
        Random random = new Random(seed);
        bench = new ModuleBench(random.nextBoolean() ? 0 : 2_000_000);
        long micros = List.of(7000, 9800, 10_000, 11_000, 20_000, 95_000).get(random.nextInt(6));
        int frames = 1 + random.nextInt(12);
        int slowAt = random.nextInt(frames + 1);
        CanFrame talk = frame("181#00");
        int[] heard = {0};
        bench.add(
                "only",
                context -> {
                    context.bus().on(0x181, false, _ -> heard[0]++);
                    for (int i = 0; i <= frames; i++) {
                        if (i == slowAt) {
                            context.bus().every(TICK, "think", () -> {
                                bench.receive(talk);
                                take(micros);
                            });
                        }
                        if (i < frames) {
                            context.bus()
                                    .cyclic(
                                            TICK,
                                            "f" + i,
                                            new CanFrame().standard(0x200 + i).data(8, 0),
                                            _ -> {});
                        }
                    }
                },
                Map.of());
        bench.host();
        long before = bench.host().scheduler().ticks();
        List<CanFrame> sent = bench.run(Duration.ofMillis(500));
        long ticks = bench.host().scheduler().ticks() - before;
        assertThat(ticks).isGreaterThan(4);
        // The run ends with a tick, whose frames have yet to leave.
        IntStream.range(0, frames)
                .forEach(i -> assertThat(count(sent, 0x200 + i)).isBetween(ticks - 1, ticks));
        assertThat(heard[0]).isEqualTo(ticks - 1);
    }

    @ParameterizedTest
    @ValueSource(longs = {4900, 7000})
    void aBlockedBusCostsNoTickWhileTheTasksLeaveAQuarterOfThePeriod(long micros) {
        addInverter();
        addSlow(false, () -> micros);
        bench.host();
        bench.bus().setJammed(true);
        assertThat(bench.run(Duration.ofSeconds(2))).isEmpty();
        assertThat(bench.host().scheduler().statistics().latenessMaxNs()).isZero();
    }

    @ParameterizedTest
    @ValueSource(longs = {10_000, 20_000, 90_000})
    void aModuleThatIsNotCriticalIsStoppedAndTheOthersGetTheirTimeBack(long micros) {
        addInverter();
        addSlow(false, () -> micros);
        bench.run(Duration.ofSeconds(2));
        assertThat(events()).containsExactly("slow: keeps making the board miss ticks");
        assertThat(bench.host().isTripped()).isFalse();
        assertThat(count(bench.run(Duration.ofSeconds(1)), 0x201)).isEqualTo(100);
    }

    @ParameterizedTest
    @ValueSource(longs = {10_000, 20_000, 90_000, 100_000})
    void aCriticalOneTripsTheBoardAndTheSafeStateIsOnTheWireWithinATick(long micros) {
        addInverter();
        addSlow(true, () -> micros);
        long[] trippedNs = {0};
        bench.host()
                .onEvent((_, _, _) ->
                        trippedNs[0] = trippedNs[0] == 0 ? bench.clock().nanoTime() : trippedNs[0]);
        List<CanFrame> after = bench.run(Duration.ofSeconds(2)).stream()
                .filter(frame -> frame.timestampNs() > trippedNs[0])
                .toList();
        assertThat(events()).contains("slow: keeps making the board miss ticks");
        assertThat(after.subList(0, 2)).map(CanFrame::toString).containsExactly("201#00", "7F0#00");
        assertThat(after.get(1).timestampNs() - trippedNs[0]).isLessThan(1_000_000);
        assertThat(after).map(CanFrame::toString).doesNotContain("201#01");
    }

    @Test
    void theSafeStateLeavesBeforeABacklogAndBeforeCodeThatIsSlowOnlyAfterATrip() {
        addInverter();
        bench.add(
                "thrower",
                context -> {
                    context.critical();
                    Outbox chatter = context.bus().outbox("chatter", frame("010#00"));
                    context.bus().every(TICK, "run", () -> {
                        IntStream.range(0, 100).forEach(_ -> chatter.send());
                        throw new IllegalStateException();
                    });
                },
                Map.of());
        addSlow(false, () -> bench.host().isTripped() ? 80_000 : 0);
        bench.host();
        long tickNs = bench.host().scheduler().nextTickNs();
        List<CanFrame> sent = bench.run(Duration.ofMillis(50));
        assertThat(sent.subList(0, 2)).map(CanFrame::toString).containsExactly("201#00", "7F0#00");
        assertThat(sent.get(1).timestampNs() - tickNs).isLessThan(1_000_000);
    }

    @Test
    void theModuleThatIsPastItsBudgetIsBlamedAndNotTheOneThatTakesLonger() {
        addSlow("honest", false, TICK, Duration.ofMillis(7), () -> 6500);
        addSlow(false, () -> 5000);
        bench.run(Duration.ofSeconds(3));
        assertThat(events()).containsExactly("slow: keeps making the board miss ticks");
    }

    @Test
    void theHostsFreezesAreNobodysFaultEvenIfTwoStrikeInOneModule() {
        addInverter();
        int[] runs = {0};
        addSlow(false, () -> ++runs[0] == 50 || runs[0] == 90 ? 40_000 : 3000);
        for (int i = 0; i < 20; i++) {
            bench.run(Duration.ofMillis(205));
            take(45_000);
        }
        assertThat(bench.host().scheduler().missedTicks()).isGreaterThan(60);
        assertThat(events()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"9, true", "11, false"})
    void missedTicksAreForgivenAfterTenSeconds(int everySeconds, boolean stopped) {
        addInverter();
        addSlow("slow", false, Duration.ofSeconds(everySeconds), TICK, () -> 25_000);
        bench.run(Duration.ofSeconds(40));
        assertThat(bench.host().modules().getLast().isStopped()).isEqualTo(stopped);
    }

    @Test
    void aStoppedModuleIsMadeSafeAndBlocksDrivingAndASlowSafeStateIsStoppedToo() {
        ModuleContext[] board = new ModuleContext[1];
        int[] safeCalls = {0};
        bench.add("other", context -> board[0] = context, Map.of());
        bench.add(
                "guard",
                new VehicleModule() {
                    @Override
                    public void init(ModuleContext context) {
                        Interlock fault = context.interlock("insulation");
                        GpioOutput pump = context.guardedOutput("gpio");
                        context.bus().every(TICK, "run", () -> {
                            fault.set(false);
                            pump.set(true);
                            take(context.nowNs() > 100_000_000 ? 30_000 : 0);
                        });
                    }

                    @Override
                    public void safeState() {
                        safeCalls[0]++;
                        take(30_000);
                    }
                },
                Map.of("gpio", 5));
        bench.run(Duration.ofMillis(100));
        assertThat(board[0].isBlocked()).isFalse();
        assertThat(bench.io().line(5).get()).isTrue();
        bench.run(Duration.ofSeconds(1));
        assertThat(board[0].isBlocked()).isTrue();
        assertThat(bench.io().line(5).get()).isFalse();
        assertThat(safeCalls[0]).isEqualTo(3);
        assertThat(bench.host().modules().getLast().status()).isEqualTo(255);
    }

    @Test
    void aSlowSafeStateDoesNotHoldBackTheFramesOfTheModulesBeforeIt() {
        addInverter();
        bench.add(
                "late",
                new VehicleModule() {
                    @Override
                    public void init(ModuleContext context) {}

                    @Override
                    public void safeState() {
                        take(80_000);
                    }
                },
                Map.of());
        bench.run(Duration.ofMillis(55));
        long failsAtNs = bench.host().scheduler().nextTickNs();

        bench.host().injectFailure(0);
        List<CanFrame> sent = bench.run(Duration.ofMillis(500));

        assertThat(sent.subList(0, 2)).map(CanFrame::toString).containsExactly("201#00", "7F0#00");
        assertThat(sent.get(1).timestampNs() - failsAtNs).isLessThan(1_000_000);
    }

    @Test
    void aSmallExcessIsNotBlamedForABudgetThatDoesNotFitTheTick() {
        addSlow("tidy", true, TICK, Duration.ofNanos(20_000), () -> 100);
        addSlow("big", false, Duration.ofMillis(500), Duration.ofMillis(22), () -> 21_000);

        bench.run(Duration.ofSeconds(5));

        assertThat(events()).containsExactly("big: keeps making the board miss ticks");
    }

    @Test
    void oneCallThatIsAStallNamesItsModule() {
        addInverter();
        addSlow(false, () -> bench.host().scheduler().tickNumber() == 5 ? 130_000 : 0);

        bench.run(Duration.ofSeconds(1));

        assertThat(events())
                .containsExactly(
                        "the loop stalled for 100 ms or more", "slow: the loop stalled in its code, for this many s");
    }
}
