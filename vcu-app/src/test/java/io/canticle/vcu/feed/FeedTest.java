package io.canticle.vcu.feed;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.canticle.car.board.Tuner;
import io.canticle.module.Event;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class FeedTest implements FeedListener {
    private final FedCar car = new FedCar(false);
    private final List<String> heard = new ArrayList<>();

    @Override
    public void onEvent(long timeNs, int event, double value, int cause) {
        heard.add(car.feed.catalog().events().get(event).text() + " " + value + " at " + timeNs / 1_000_000);
    }

    @Override
    public void onTotal(int event, long count, long firstNs, double firstValue) {
        heard.add(count + " since " + firstNs / 1_000_000 + ", first " + firstValue);
    }

    @Override
    public void onAnswer(long request, Tuner.Answer answer) {
        heard.add(answer.name());
    }

    @Test
    void anEventFromBeforeTheStartIsSentOnce() {
        car.listeners.add("test", this);
        car.event("inverter: silent").report(7);
        car.run(20);
        assertThat(heard).containsOnlyOnce("inverter: silent 7.0 at 0");
    }

    @Test
    void aFaultsTotalHasTheTimeOfItsFirstReport() {
        car.listeners.add("test", this);
        Event fault = car.event("inverter: silent");
        car.run(100);
        fault.report(1);
        car.simulation.runUntil(200_000_000);
        fault.report(2);
        car.simulation.runUntil(1_000_000_000);
        car.listeners.close();
        assertThat(heard).contains("2 since 100, first 1.0");
    }

    @Test
    void aRequestIsCheckedAndAnsweredOnce() {
        car.listeners.add("test", this);
        car.feed.rehearse(FeedRequest.DRIVE, 0, 0, 0);
        car.run(30);
        car.feed.rehearse(FeedRequest.DRIVE, 0);
        car.simulation.runUntil(60_000_000);
        car.listeners.close();
        assertThat(heard).filteredOn(line -> line.matches("[A-Z_]+")).containsExactly("DONE", "INVALID");
    }

    @Test
    void rowsAndCountersHoldTheCarsFigures() {
        int state = car.feed.indexOf(car.simulation.boards().getFirst(), "drive.state");
        car.listeners.add("test", new FeedListener() {
            @Override
            public void onRow(long timeNs, Row row) {
                heard.add(timeNs + " " + row.isRunning(0) + " " + row.value(state));
            }

            @Override
            public void onCounters(Numbers counters) {
                heard.add(car.feed.catalog().counters().getFirst().label() + " " + counters.get(0));
            }
        });
        car.run(150);
        assertThat(heard).contains("20000000 true 0.0");
        assertThat(heard)
                .filteredOn(line -> line.startsWith("ticks"))
                .containsExactly("ticks 0.0", "ticks 1.0", "ticks 11.0");
    }

    @Test
    void lossesAreTroublesAndFilteredFramesAreNot() {
        assertThat(car.feed.catalog().counters().stream()
                        .filter(Catalog.Counter::isTrouble)
                        .map(Catalog.Counter::label))
                .contains("missed ticks", "! tripped")
                .noneMatch(label -> label.matches("ticks|.* (filtered|sent)"));
    }

    @Test
    void neitherEndMakesGarbage() {
        car.listeners.add("test", new FeedListener() {});
        car.run(20);
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        // The JVM allocates a little whenever it compiles the code, so the best round counts.
        long least = Long.MAX_VALUE;
        for (long second = 1; second < 10; second++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            car.feed.afterTick(second * 1_000_000_000);
            car.listeners.catchUp();
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertThat(least).isZero();
    }
}
