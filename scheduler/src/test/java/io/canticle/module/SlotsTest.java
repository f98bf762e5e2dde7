package io.canticle.module;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.analysis.Plan;
import io.canticle.analysis.Planner;
import io.canticle.analysis.SlotBus;
import io.canticle.analysis.Workload;
import io.canticle.can.BusRate;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.PortCounter;
import io.canticle.driver.mcp2515.BitTiming;
import io.canticle.driver.mcp2515.Mcp2515Port;
import io.canticle.driver.mcp2515.Mcp2515Settings;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.scheduler.TickLoop;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.SimulatedSpi;
import io.canticle.sim.VirtualClock;
import io.canticle.testing.Frames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A host with slots on simulated chips, judged by when its frames start on the bus. */
class SlotsTest {
    private static final long MS = 1_000_000;
    private static final Duration TICK = Duration.ofMillis(10);

    private record Seen(String frame, int id, long startNs) {}

    private final VirtualClock clock = new VirtualClock();
    private final List<Seen> seen = new ArrayList<>();
    private final List<SimulatedBus> buses = new ArrayList<>();
    private final List<CanPort> ports = new ArrayList<>();
    private ModuleHost host;
    private TickLoop loop;
    private long originNs;
    private SlotBus.Window window;
    private SpiCosts plannedCosts = SpiCosts.RASPBERRY_PI_3;

    private void start(Duration tick, int bitrate, boolean interrupts, VehicleModule... modules) {
        HostSettings settings = ModuleHost.builder(tick, clock).tasksPerBus(100);
        for (VehicleModule module : modules) {
            String name = "can" + buses.size();
            SimulatedBus bus = new SimulatedBus(clock, bitrate);
            new SimulatedNode(bus).setConnected(true);
            bus.monitor(frame -> seen.add(new Seen(frame.toString(), frame.id(), bus.frameStartNs() - originNs)));
            buses.add(bus);
            SimulatedMcp2515 chip = new SimulatedMcp2515(bus, 16_000_000);
            Mcp2515Settings driver = Mcp2515Port.builder(
                    new SimulatedSpi(clock, SpiCosts.RASPBERRY_PI_3, chip), BitTiming.of(16_000_000, bitrate));
            ports.add((interrupts ? driver.interruptLine(chip.interruptLine(clock, () -> Long.MAX_VALUE / 2)) : driver)
                    .open(clock));
            settings.bus(name, ports.getLast())
                    .slots(new SlotBus(name, new BusRate(bitrate, 0), plannedCosts, false, window, 0))
                    .module(name, module, Settings.of(Map.of("bus", name)));
        }
        host = settings.build();
        loop = new TickLoop(host.scheduler(), clock);
        run(20);
        originNs = clock.nanoTime();
        host.start();
    }

    private void start(VehicleModule module) {
        start(TICK, 500_000, true, module);
    }

    private void run(double milliseconds) {
        loop.runFor(Duration.ofNanos((long) (milliseconds * MS)));
        buses.forEach(SimulatedBus::catchUp);
    }

    private static void cyclic(ModuleContext context, int id) {
        context.bus()
                .cyclic(TICK, "frame", Frames.numbered(id, 0), frame -> frame.data(8, context.nowNs() / (10 * MS)));
    }

    private long count(PortCounter counter) {
        return ports.stream().mapToLong(port -> port.counters().get(counter)).sum();
    }

    /** How far each frame with a slot started from it. */
    private List<Long> errorsNs() {
        List<Long> errorsNs = new ArrayList<>();
        host.slots()
                .forEach((frame, slot) -> seen.stream()
                        .filter(each -> each.id == frame.frame().id())
                        .forEach(each -> errorsNs.add(Math.floorMod(
                                each.startNs - frame.offset() * host.workload().tickNs() - slot.phaseNs(),
                                frame.periodNs()))));
        return errorsNs;
    }

    @Property(tries = 60, seed = "1")
    void everyFrameStartsExactlyInItsSlotWhateverItsDataAndHowLongTheTasksTake(@ForAll long seed) {
        Random random = new Random(seed);
        SlotsTest test = new SlotsTest();
        int bitrate = List.of(125_000, 250_000, 500_000, 1_000_000).get(random.nextInt(4));
        int chips = 1 + random.nextInt(3);
        int[] nextId = {0};
        VehicleModule module = context -> {
            for (double load = 0; load < Math.min(0.5, 300_000.0 / bitrate) / chips; ) {
                Duration period =
                        Duration.ofMillis(List.of(10, 10, 20, 40, 100, 200).get(random.nextInt(6)));
                CanFrame first =
                        new CanFrame().standard(++nextId[0] * 397 % 2048).data(4 + random.nextInt(5), 0);
                load += first.longestBits() * 1e9 / bitrate / period.toNanos();
                context.bus()
                        .cyclic(period, "frame", first, frame -> {
                            frame.data(
                                    first.length(), random.nextBoolean() ? 0x3C3C_3C3C_3C3C_3C3CL : random.nextLong());
                            test.clock.advance(random.nextInt(5000));
                        })
                        .budget(Duration.ofNanos(5000));
            }
        };
        test.start(
                Duration.ofMillis(List.of(2, 5, 10).get(random.nextInt(3))),
                bitrate,
                random.nextBoolean(),
                Collections.nCopies(chips, module).toArray(VehicleModule[]::new));
        test.run(420);
        assertThat(test.host.slots()).hasSize(nextId[0]);
        assertThat(test.errorsNs()).hasSizeGreaterThanOrEqualTo(2 * nextId[0]).containsOnly(0L);
        assertThat(test.count(PortCounter.MISSED_SLOTS)).isZero();
        assertThat(test.host.scheduler().statistics().latenessMaxNs()).isZero();
    }

    @Test
    void theTorqueFrameHasTheFirstSlotThoughItIsSetUpLastAndIsTheLeastUrgent() {
        start(context -> {
            cyclic(context, 0x100);
            Outbox torque =
                    context.bus().outbox("torque", Frames.numbered(0x700, 0)).commandsTorque();
            context.bus().every(TICK, "torque", torque::send).sends(torque);
        });
        run(15);
        assertThat(seen).map(Seen::id).containsExactly(0x700, 0x100);
    }

    @ParameterizedTest
    @CsvSource({"0.09, 0, 3", "3, 2, 3", "25, 2, 1"})
    void aLateTickSendsAtOnceAndNeverTwice(double lateMs, int missed, int ticksSeen) {
        start(context -> IntStream.of(0x100, 0x101).forEach(id -> cyclic(context, id)));
        run(9.9);
        clock.advance((long) ((0.1 + lateMs) * MS));
        run(29 - lateMs);
        assertThat(count(PortCounter.MISSED_SLOTS)).isEqualTo(missed);
        assertThat(seen).map(Seen::frame).hasSize(2 * ticksSeen).doesNotHaveDuplicates();
        assertThat(seen.getFirst().startNs).isLessThan((long) ((10.3 + lateMs) * MS));
        assertThat(ports.getFirst().counters().dropped()).isZero();
    }

    @Test
    void aSlowTaskThatRunsOffItsTickAfterAStallHasMissedItsSlot() {
        start(context -> context.bus().cyclic(TICK.multipliedBy(5), "slow", Frames.numbered(1, 0), _ -> {}));
        run(45);
        clock.advance(15 * MS);
        run(45);
        assertThat(count(PortCounter.MISSED_SLOTS)).isOne();
        assertThat(errorsNs()).hasSize(2).endsWith(0L);
    }

    @Property(tries = 30, seed = "1")
    void eventFramesUseTheGapsInTheirOrderAndMoveNoSlot(@ForAll long seed) {
        Random random = new Random(seed);
        SlotsTest test = new SlotsTest();
        test.start(
                Duration.ofMillis(random.nextBoolean() ? 2 : 10),
                500_000,
                random.nextBoolean(),
                context -> IntStream.range(0x200, 0x206).forEach(id -> cyclic(context, id)));
        for (int i = 0; i < 50; i++) {
            test.run(random.nextDouble(4));
            test.ports.getFirst().send(Frames.numbered(0x001, i));
        }
        test.run(25);
        assertThat(test.seen)
                .filteredOn(each -> each.id == 1)
                .map(Seen::frame)
                .hasSize(50)
                .isSorted();
        assertThat(test.errorsNs()).isNotEmpty().containsOnly(0L);
    }

    @Test
    void anEventFrameThatFindsNoGapGoesAllTheSame() {
        start(TICK, 125_000, true, context -> IntStream.range(0x200, 0x208).forEach(id -> cyclic(context, id)));
        run(20);
        assertThat(host.slots()).hasSize(8);
        ports.getFirst().send(Frames.numbered(0x001, 0));
        run(13);
        assertThat(seen).anyMatch(each -> each.id == 1);
    }

    @Test
    void aSecondFrameOfTheSameIdNeverOvertakesOneThatWaitsForItsSlot() {
        start(context -> {
            Outbox outbox = context.bus().outbox("twice", Frames.numbered(0x100, 0));
            context.bus()
                    .every(
                            TICK,
                            "twice",
                            () -> IntStream.range(0, 2).forEach(i -> {
                                outbox.frame().data(8, i);
                                outbox.send();
                            }))
                    .sends(outbox);
        });
        run(15);
        assertThat(seen).map(each -> each.frame.substring(0, 6)).containsExactly("100#00", "100#01");
    }

    @Test
    void theSafeStateReplacesAFrameThatWaitsForItsSlotAndLeavesAtOnce() {
        start(new VehicleModule() {
            private Outbox torque;

            @Override
            public void init(ModuleContext context) {
                context.critical();
                torque = context.bus().outbox("torque", Frames.frame("201#00")).replacing();
                context.bus()
                        .every(TICK, "torque", () -> send(0x7F))
                        .sends(torque)
                        .budget(Duration.ofMillis(5));
                context.bus().every(TICK, "fail", () -> {
                    throw new IllegalStateException("on purpose");
                });
            }

            @Override
            public void safeState() {
                send(0);
            }

            private void send(int value) {
                torque.frame().setByte(0, value);
                torque.send();
            }
        });
        run(19);
        assertThat(seen).map(Seen::frame).containsExactly("201#00");
        assertThat(seen.getFirst().startNs).isLessThan(10 * MS + 100_000);
    }

    @Test
    void afterABlockedBusOnlyTheNewestLeaveTheMostUrgentFirstAndTheSlotsResume() {
        start(context -> IntStream.of(0x400, 0x300, 0x200, 0x100, 0x500).forEach(id -> cyclic(context, id)));
        buses.getFirst().setJammed(true);
        run(55);
        buses.getFirst().setJammed(false);
        run(4);
        assertThat(seen)
                .map(each -> each.frame.substring(0, 6))
                .containsExactly("100#05", "200#05", "300#05", "400#05", "500#05");
        seen.clear();
        run(20);
        assertThat(errorsNs()).hasSize(10).containsOnly(0L);
        assertThat(count(PortCounter.OFFERED))
                .isEqualTo(count(PortCounter.SENT) + ports.getFirst().counters().dropped());
    }

    @Test
    void closingCountsAFrameThatWaitsForItsSlot() {
        start(context -> cyclic(context, 0x100));
        run(10);
        ports.getFirst().close();
        assertThat(ports.getFirst().counters()).hasToString("{offered=1, cancelled=1}");
    }

    @ParameterizedTest
    @CsvSource({"2, true, 2", "2, false, 2", "3, true, 0", "3, false, 0"})
    void fullBusesLoseNothingThoughThreeLeaveNoRoomForSlots(int chips, boolean interrupts, int slots) {
        VehicleModule module = context -> {
            cyclic(context, 0x100);
            context.bus().on(0x2AA, false, _ -> {});
            if (interrupts) {
                context.bus().expect("flood", Frames.numbered(0x2AA, 0), Duration.ofNanos(270_000));
            }
        };
        start(TICK, 500_000, interrupts, Collections.nCopies(chips, module).toArray(VehicleModule[]::new));
        assertThat(host.slots()).hasSize(slots);
        for (SimulatedBus bus : buses) {
            Random random = new Random(buses.indexOf(bus));
            new SimulatedNode(bus).sendFrom((frame, nowNs) -> {
                frame.standard(0x2AA).data(8, random.nextLong()).timestampNs(nowNs);
                return true;
            });
        }
        run(3000);
        assertThat(count(PortCounter.RECEIVED)).isGreaterThan(chips * 12_000L);
        assertThat(ports)
                .allSatisfy(port -> assertThat(port.counters().dropped()).isZero());
    }

    @Test
    void aShortLifetimeGetsAnEarlySlotOrNone() {
        start(context -> {
            IntStream.range(0x200, 0x206).forEach(id -> cyclic(context, id));
            for (int micros : List.of(1000, 300)) {
                Outbox brief = context.bus()
                        .outbox("brief " + micros, Frames.numbered(micros, 0))
                        .lifetime(Duration.ofNanos(1000L * micros));
                context.bus().every(TICK, "brief", brief::send).sends(brief);
            }
        });
        assertThat(host.slots().keySet())
                .map(Workload.Frame::name)
                .contains("brief 1000")
                .doesNotContain("brief 300");
        run(19);
        assertThat(seen).map(Seen::id).hasSize(8).startsWith(300, 1000);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void twoFramesOfOneIdGetSlotsInTheOrderOfTheirTasks(boolean torqueFirst) {
        start(context -> {
            Outbox torque =
                    context.bus().outbox("torque", Frames.frame("201#01")).commandsTorque();
            Outbox command = context.bus().outbox("command", Frames.frame("201#02"));
            for (Outbox outbox : torqueFirst ? List.of(torque, command) : List.of(command, torque)) {
                context.bus().every(TICK, "send", outbox::send).sends(outbox);
            }
        });
        run(19);
        assertThat(seen)
                .map(Seen::frame)
                .containsExactly(torqueFirst ? "201#01" : "201#02", torqueFirst ? "201#02" : "201#01");
        assertThat(count(PortCounter.MISSED_SLOTS)).isZero();
    }

    @Test
    void torqueTakesNoNoticeOfAWindowAndOtherFramesKeepToIt() {
        window = new SlotBus.Window(7 * MS, 8 * MS);
        Outbox[] events = new Outbox[2];
        start(context -> {
            cyclic(context, 0x100);
            Outbox torque =
                    context.bus().outbox("torque", Frames.numbered(0x201, 0)).commandsTorque();
            context.bus().every(TICK, "torque", torque::send).sends(torque);
            events[0] = torque;
            events[1] = context.bus().outbox("event", Frames.numbered(0x001, 0));
        });
        run(12);
        events[1].send();
        run(6);
        events[0].send();
        run(1.9);
        assertThat(seen)
                .map(each -> each.id + " at " + each.startNs / MS)
                .containsExactly("513 at 10", "1 at 15", "256 at 17", "513 at 18");
    }

    @Test
    void noAddressHasTheSharedPartOfTheTick() {
        assertThat(IntStream.rangeClosed(1, 8)
                        .mapToLong(
                                address -> SlotBus.Window.ofAddress(address, 8).fromNs()))
                .containsExactly(0L, 1L, 2L, 3L, 5L, 6L, 7L, 0L);
        assertThat(SlotBus.Window.shared(8)).isEqualTo(new SlotBus.Window(4, 5));
    }

    @Test
    void anEventFrameJustBeforeATickDoesNotRunIntoItsFirstSlot() {
        start(TICK, 125_000, true, context -> cyclic(context, 0x100));
        run(19.7);
        ports.getFirst().send(Frames.numbered(0x001, 0));
        run(5);
        assertThat(seen).map(Seen::id).containsExactly(0x100, 0x100, 0x001);
        assertThat(errorsNs()).containsOnly(0L);
    }

    @Test
    void anEventFrameWaitsForAGapForHalfOfItsLifetimeAtMost() {
        window = new SlotBus.Window(7 * MS, 8 * MS);
        start(context -> cyclic(context, 0x100));
        run(11);
        ports.getFirst().send(Frames.numbered(0x001, 0), 2 * MS);
        run(3);
        assertThat(seen).singleElement().matches(each -> each.startNs / MS == 12);
    }

    @Test
    void aFrameThatIsLoadedTooSlowlyForItsInstantCountsAsMissed() {
        plannedCosts = new SpiCosts(1000, 100, 1000);
        start(context -> cyclic(context, 0x100));
        run(29);
        assertThat(errorsNs()).hasSize(2).allMatch(errorNs -> errorNs > 2000);
        assertThat(count(PortCounter.MISSED_SLOTS)).isEqualTo(2);
    }

    private long lastBoundNs(long latenessNs) {
        Plan plan = host.plan(
                List.of(new Planner.Bus("can0", 500_000, SpiCosts.RASPBERRY_PI_3, 0)), Duration.ofNanos(latenessNs));
        return plan.buses().getFirst().messages().stream()
                .mapToLong(message -> message.wcrtNs().orElse(0))
                .max()
                .orElseThrow();
    }

    @Test
    void aLightBoardFitsBesideAFrameOfUnknownRateAndLaterTicksMoveItsBound() {
        start(context -> {
            IntStream.range(0x200, 0x20E).forEach(id -> cyclic(context, id));
            context.bus().outbox("rare", Frames.numbered(0x700, 0));
        });
        assertThat(lastBoundNs(100_000)).isBetween(5 * MS, 9 * MS);
        assertThat(lastBoundNs(600_000)).isGreaterThan(lastBoundNs(100_000) + 500_000);
    }
}
