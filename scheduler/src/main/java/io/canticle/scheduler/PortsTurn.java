package io.canticle.scheduler;

import org.agrona.collections.ArrayUtil;

/**
 * Holds a tick back until every port has had its turn since the tick before: it has nothing more to read, and its
 * frames have left.
 *
 * <p>The turn lasts as long as the tick before took, from a quarter of a period to a whole one. So it never delays a
 * board whose tasks take under half of the period. It ends sooner for a port whose frames have stood still for a
 * quarter of a period, since a blocked bus must not cost the other buses their ticks.
 */
final class PortsTurn {
    private final long periodNs;
    private Port[] ports = {};
    private long lengthNs;
    private long endNs;
    private boolean open;

    PortsTurn(long periodNs) {
        this.periodNs = periodNs;
    }

    Port add(BackgroundWork work) {
        ports = ArrayUtil.add(ports, new Port(work));
        return ports[ports.length - 1];
    }

    void afterTick(long tookNs, long leftNs) {
        lengthNs = Math.clamp(tookNs, periodNs / 4, periodNs);
        for (int i = 0; i < ports.length && leftNs <= periodNs / 4; i++) {
            ports[i].work.afterLongTick(tookNs);
        }
    }

    /** When the loop first turns to its background work, which a stall may have put off. */
    void begin(long nowNs, long dueNs) {
        endNs = nowNs + lengthNs;
        open = endNs - dueNs > 0;
        for (int i = 0; i < ports.length && open; i++) {
            ports[i].begin(nowNs);
        }
    }

    /** The time at which the tick is due, or a later one up to which it must wait. */
    long tickNs(long dueNs) {
        long tickNs = dueNs;
        for (int i = 0; i < ports.length && open; i++) {
            Port port = ports[i];
            long untilNs = endNs + Math.min(port.movedNs + periodNs / 4 - endNs, 0) + port.work.pollBudgetNs();
            if (untilNs - tickNs > 0 && port.isBehind()) {
                tickNs = untilNs;
            }
        }
        return tickNs;
    }

    final class Port {
        private final BackgroundWork work;
        private boolean wasIdle;
        private int backlog;
        private long movedNs;

        private Port(BackgroundWork work) {
            this.work = work;
        }

        private void begin(long nowNs) {
            wasIdle = false;
            backlog = work.backlog();
            movedNs = nowNs;
        }

        private boolean isBehind() {
            return !wasIdle || work.backlog() > 0;
        }

        void afterStep(long nowNs, long delayNs) {
            if (open) {
                int before = backlog;
                backlog = work.backlog();
                movedNs = backlog < before ? nowNs : movedNs;
                wasIdle |= delayNs > 0;
            }
        }
    }
}
