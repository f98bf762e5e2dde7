package io.canticle.vcu.feed;

import io.canticle.car.board.Board;
import io.canticle.module.Event;
import io.canticle.module.EventListener;
import io.canticle.module.ModuleHost;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** What the feed says of events: each report and reboot, which events block driving, and the faults' totals. */
final class EventRecords {
    private final RecordWriter out;
    private final BooleanSupplier begun;
    private final LongSupplier nowNs;
    /** The boards' events. Those of the simulated devices are numbered after them. */
    private final Event[] events;
    /** When each event was first reported. */
    private final long[] firstNs;
    /** Each sends what a host reported before the run began. */
    private final List<Runnable> backlogs = new ArrayList<>();

    // The newest event that had a cause.
    private int explained = -1;
    private int explainedBy;
    private long explainedNs;

    EventRecords(List<Board> boards, int count, RecordWriter out, BooleanSupplier begun, LongSupplier nowNs) {
        this.out = out;
        this.begun = begun;
        this.nowNs = nowNs;
        events = new Event[count];
        firstNs = new long[count];
        int next = 0;
        for (int i = 0; i < boards.size(); i++) {
            int index = i;
            int firstEvent = next;
            ModuleHost host = boards.get(i).boot().host();
            backlogs.add(listen(host, firstEvent));
            boards.get(i).onReboot(boot -> {
                out.send(Records.REBOOT, index, nowNs.getAsLong());
                listen(boot.host(), firstEvent).run();
            });
            next += host.events().size();
        }
        for (Board board : boards) {
            ModuleHost devices = board.hardware().devices();
            if (devices != null) {
                backlogs.add(listen(devices, next));
                next += devices.events().size();
            }
        }
    }

    /** Sends each report of the host from now on. The returned action sends those that came earlier. */
    private Runnable listen(ModuleHost host, int firstEvent) {
        if (firstEvent < events.length) {
            host.events().forEach(event -> events[firstEvent + event.index()] = event);
        }
        EventListener sender = (event, moduleNs, value) -> {
            int index = firstEvent + event.index();
            if (begun.getAsBoolean()) {
                if (index < events.length && event.count() == 0) {
                    firstNs[index] = nowNs.getAsLong();
                }
                int cause = event.cause() == null || index >= events.length
                        ? -1
                        : firstEvent + event.cause().index();
                if (cause >= 0) {
                    explained = index;
                    explainedBy = cause;
                    explainedNs = nowNs.getAsLong();
                }
                out.putDouble(value).putLong(moduleNs).putLong(cause).send(Records.EVENT, index, nowNs.getAsLong());
            }
        };
        host.onEvent(sender);
        return () -> host.drainReports(sender);
    }

    void sendBacklogs() {
        for (int i = 0; i < backlogs.size(); i++) {
            backlogs.get(i).run();
        }
    }

    /** Adds a byte for each event to the row that is being written. */
    void putBlocking() {
        for (int i = 0; i < Math.min(events.length, Row.MAX_EVENTS); i++) {
            boolean unknown = events[i].isFault() && events[i].count() == 0;
            out.putByte(
                    events[i].isBlocking()
                            ? (unknown ? Row.UNKNOWN : Row.BLOCKS)
                            : events[i].isStanding() ? Row.STANDS : 0);
        }
    }

    void sendTotals() {
        if (explained >= 0) {
            out.putLong(explainedBy).send(Records.EXPLAINED, explained, explainedNs);
        }
        for (int i = 0; i < events.length; i++) {
            if (events[i].isFault() && events[i].count() > 0) {
                out.putLong(events[i].count()).putDouble(events[i].firstValue()).send(Records.TOTAL, i, firstNs[i]);
            }
        }
    }
}
