package io.canticle.driver.mcp2515;

import static io.canticle.driver.mcp2515.Rig.MS;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.can.PortCounter;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TaskOptions;
import io.canticle.scheduler.TickLoop;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.VirtualClock;
import io.canticle.testing.Frames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Three chips on one SPI bus and a 1 ms tick, in virtual time with the SPI costs. */
@Tag("full")
@net.jqwik.api.Tag("full")
class ThroughputTest {
    private final VirtualClock clock = new VirtualClock();
    private final Scheduler scheduler = Scheduler.builder()
            .period(Duration.ofMillis(1))
            .controllers(3)
            .clock(clock)
            .build();
    private final List<Rig> rigs = new ArrayList<>();
    private final long[] last = {-1, -1, -1};
    private final long[] received = new long[3];
    private long outOfOrder;
    private boolean interrupts;

    private void open(SpiCosts costs, long taskNs) {
        CanFrame frame = new CanFrame();
        for (int i = 0; i < 3; i++) {
            Rig rig = new Rig(clock, costs);
            rig.port = (interrupts ? rig.settingsWithInterrupt() : rig.settings()).open(clock);
            rigs.add(rig);
            scheduler.addBackground("can" + i, rig.port);
            int bus = i;
            Runnable reader = () -> {
                while (rig.port.receive(frame)) {
                    long number = frame.data() >>> 32;
                    outOfOrder += number > last[bus] ? 0 : 1;
                    last[bus] = number;
                    received[bus]++;
                }
                clock.advance(bus == 0 ? taskNs : 0);
            };
            assertThat(scheduler.addTask(i, reader, 1)).isTrue();
        }
    }

    /** Half of each frame is random, and few of its bits are stuffed, so that frames come as fast as they can. */
    private void flood(long framesEach) {
        for (Rig rig : rigs) {
            Random random = new Random(rigs.indexOf(rig));
            long[] number = {0};
            rig.peer.sendFrom((frame, nowNs) -> {
                frame.standard(0x2AA)
                        .data(8, (number[0] << 32) | (random.nextInt() & 0x1111_1111L) | 0x4444_4444L)
                        .timestampNs(nowNs);
                return number[0]++ < framesEach;
            });
        }
        new TickLoop(scheduler, clock).runFor(Duration.ofNanos(framesEach * 270_000 + 5 * MS));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aMillionBackToBackFramesOnEachOfThreeBusesAllArriveInOrderAndNoTickIsDelayed(boolean withInterrupts) {
        interrupts = withInterrupts;
        open(SpiCosts.RASPBERRY_PI_3, 50_000);
        flood(1_000_000);
        assertThat(received).containsOnly(1_000_000);
        assertThat(outOfOrder).isZero();
        assertThat(rigs).allSatisfy(rig -> assertThat(rig.port.counters()).hasToString("{received=1000000}"));
        assertThat(scheduler.statistics().latenessMaxNs()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"50000, 50000", "15000, 600000", "200000, 50000"})
    void whereLossCannotBeAvoidedItIsReported(long callNs, long taskNs) {
        open(new SpiCosts(callNs, 900, 10_000), taskNs);
        flood(5000);
        for (int i = 0; i < 3; i++) {
            long lost = rigs.get(i).chip.overflowedFrames();
            assertThat(received[i] + lost).isEqualTo(5000);
            assertThat(rigs.get(i).count(PortCounter.OVERFLOWS)).isBetween(1L, lost);
        }
        assertThat(outOfOrder).isZero();
        assertThat(scheduler.statistics().latenessMaxNs()).isZero();
    }

    @Property(tries = 50, seed = "1")
    void noLossIsEverSilent(@ForAll long seed) {
        Random random = new Random(seed);
        ThroughputTest run = new ThroughputTest();
        run.interrupts = seed % 2 == 0;
        run.open(new SpiCosts(random.nextInt(60_000), 900, 10_000), random.nextInt(400_000));
        run.flood(3 + random.nextInt(100));
        assertThat(run.rigs)
                .allMatch(rig -> (rig.chip.overflowedFrames() > 0)
                        == (rig.port.counters().dropped() > 0));
        assertThat(run.outOfOrder).isZero();
    }

    @ParameterizedTest
    @CsvSource({"10, 0, false", "1, 250, false", "10, 0, true", "1, 250, true"})
    void sendingOnThreeFullBusesLosesNothingEvery10MsAndAboutOnePercentEveryMs(
            int interval, long mostLost, boolean withInterrupts) {
        interrupts = withInterrupts;
        open(SpiCosts.RASPBERRY_PI_3, 50_000);
        for (Rig rig : rigs) {
            assertThat(scheduler.addTask(
                            rigs.indexOf(rig), () -> rig.port.sendCyclic(Frames.numbered(0x100, 0)), interval))
                    .isTrue();
        }
        flood(20_000);
        assertThat(rigs)
                .allSatisfy(rig -> assertThat(rig.chip.overflowedFrames()).isLessThanOrEqualTo(mostLost));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void oneControllerFillsOverNinetyPercentOfAnIdleBus(boolean withInterrupts) {
        interrupts = withInterrupts;
        open(SpiCosts.RASPBERRY_PI_3, 50_000);
        Rig rig = rigs.getFirst();
        Random random = new Random(1);
        Runnable sender = () -> {
            while (rig.port.pending() < 12) {
                rig.port.send(Frames.numbered(0x123, random.nextLong()));
            }
        };
        assertThat(scheduler.addTask(0, sender, 1)).isTrue();
        new TickLoop(scheduler, clock).runFor(Duration.ofSeconds(10));
        System.out.println("Simulated load from one controller: " + rig.bus.busyNs() / 1e8 + " %");
        assertThat(rig.bus.busyNs() / 1e10).isGreaterThan(0.9);
        assertThat(rig.port.counters().dropped()).isZero();
    }

    @Test
    void whileOneChipFailsAndIsSetUpAgainTheOthersLoseNoFrameAndNoTick() {
        open(SpiCosts.RASPBERRY_PI_3, 50_000);
        Rig victim = rigs.get(1);
        new SimulatedNode(victim.bus).setConnected(true);
        assertThat(scheduler.addTask(
                        1, victim.chip::brownOut, TaskOptions.every(37).offset(10)))
                .isTrue();
        flood(20_000);
        assertThat(victim.count(PortCounter.DEVICE_FAULTS)).isGreaterThan(100);
        assertThat(List.of(received[0], received[2])).containsOnly(20_000L);
        assertThat(received[1]).isBetween(10_000L, 19_999L);
        assertThat(outOfOrder).isZero();
        assertThat(scheduler.statistics().latenessMaxNs()).isZero();
    }
}
