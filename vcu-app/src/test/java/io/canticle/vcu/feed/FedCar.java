package io.canticle.vcu.feed;

import io.canticle.car.sim.Simulation;
import io.canticle.car.testing.CarRun;
import io.canticle.module.Event;
import org.agrona.concurrent.UnsafeBuffer;

/** The example car in virtual time, with a feed and its listeners. */
public final class FedCar {
    public final Simulation simulation = new CarRun("").simulation;
    public final Feed feed = new Feed(simulation.boards(), simulation.handControls(), simulation.world.clock, true);
    public final Listeners listeners;

    public FedCar(boolean realTime) {
        listeners = new Listeners(feed, realTime);
    }

    /** Begins the feed, and runs the car with a row after each tick. */
    public void run(long ms) {
        feed.follow(simulation.boards().getFirst());
        feed.begin(0, 0);
        simulation.runUntil(ms * 1_000_000);
        listeners.catchUp();
    }

    public Event event(String text) {
        return simulation.host(0).events().stream()
                .filter(event -> event.text().equals(text))
                .findFirst()
                .orElseThrow();
    }

    /** A row whose values are all this number. */
    public Row rowOf(double number) {
        UnsafeBuffer record = new UnsafeBuffer(new byte[feed.rowBytes()]);
        for (int at = Row.valuesAt(feed.catalog()); at < record.capacity(); at += Double.BYTES) {
            record.putDouble(at, number);
        }
        return new Row(feed.catalog(), record);
    }
}
