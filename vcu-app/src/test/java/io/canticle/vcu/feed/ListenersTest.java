package io.canticle.vcu.feed;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.sim.SimulatedNode;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class ListenersTest {
    private static final long TICK_NS = 10_000_000;

    private final CompletableFuture<Void> freed = new CompletableFuture<>();

    private static final class Counting implements FeedListener {
        final CompletableFuture<Void> stuck = new CompletableFuture<>();
        final CompletableFuture<Void> until;
        final AtomicLong lastRowNs = new AtomicLong();
        long rows;
        long frames;
        long lost;

        Counting(CompletableFuture<Void> until) {
            this.until = until;
        }

        @Override
        public void onClock(long unixNs) {
            stuck.complete(null);
            until.join();
        }

        @Override
        public void onRow(long timeNs, Row row) {
            rows++;
            lastRowNs.set(timeNs);
        }

        @Override
        public void onFrame(int bus, CanFrame frame) {
            frames++;
        }

        @Override
        public void onLoss(long records) {
            lost += records;
        }
    }

    private Counting add(FedCar car, boolean stuck) {
        Counting listener = new Counting(stuck ? freed : CompletableFuture.completedFuture(null));
        car.listeners.add("test", listener);
        return listener;
    }

    @Test
    void aStuckListenerHoldsNobodyBackAndIsToldOfItsLoss() throws InterruptedException {
        FedCar car = new FedCar(true);
        Counting stuck = add(car, true);
        Counting other = add(car, false);
        car.feed.begin(0, 0);
        stuck.stuck.join();
        for (long tick = 1; tick <= 20_000; tick++) {
            car.feed.afterTick(tick * TICK_NS);
            while (tick % 1000 == 0 && other.lastRowNs.get() < tick * TICK_NS) {
                Thread.sleep(1);
            }
        }
        freed.complete(null);
        car.listeners.close();
        assertThat(other.rows).isEqualTo(20_000);
        assertThat(other.lost).isZero();
        assertThat(stuck.lost).isPositive().isGreaterThanOrEqualTo(20_000 - stuck.rows);
        assertThat(stuck.lastRowNs).hasValue(20_000 * TICK_NS);
    }

    @Test
    void sevenSecondsOfAFullBusAreKeptForAListenerThatStandsStill() {
        FedCar car = new FedCar(true);
        Counting stuck = add(car, true);
        SimulatedNode talker = new SimulatedNode(car.simulation.wire("datalogger"));
        car.run(0);
        stuck.stuck.join();
        for (long ms = 1; ms <= 7000; ms++) {
            for (int i = 0; i < 4; i++) {
                talker.send(new CanFrame().standard(0x7F0).data(8, 0x5555_5555_5555_5555L));
            }
            car.simulation.runUntil(ms * 1_000_000);
        }
        freed.complete(null);
        car.listeners.close();
        assertThat(stuck.frames).isGreaterThan(30_000).isEqualTo(car.feed.frames());
    }

    @Test
    void inVirtualTimeNothingIsLostHoweverMuchComesAtOnce() {
        FedCar car = new FedCar(false);
        Counting listener = add(car, false);
        car.feed.begin(0, 0);
        LongStream.rangeClosed(1, 20_000).forEach(car.feed::afterTick);
        car.listeners.close();
        assertThat(listener.rows).isEqualTo(20_000);
    }
}
