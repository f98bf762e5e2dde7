package io.canticle.car.sim;

import java.util.PriorityQueue;

/** Actions that are to run at given times of a simulation. Actions with the same time run in the order added. */
final class Agenda {
    private final PriorityQueue<Entry> entries = new PriorityQueue<>();
    private long added;

    /** Schedules the action for this time since the run began. Allocates, so in real time call it only at set-up. */
    void at(long timeNs, Runnable action) {
        entries.add(new Entry(timeNs, added++, action));
    }

    void runUntil(long timeNs) {
        while (!entries.isEmpty() && entries.element().timeNs() <= timeNs) {
            entries.remove().action().run();
        }
    }

    private record Entry(long timeNs, long order, Runnable action) implements Comparable<Entry> {
        @Override
        public int compareTo(Entry other) {
            return timeNs != other.timeNs ? Long.compare(timeNs, other.timeNs) : Long.compare(order, other.order);
        }
    }
}
