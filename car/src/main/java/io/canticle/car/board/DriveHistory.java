package io.canticle.car.board;

import io.canticle.module.Event;
import io.canticle.module.EventListener;
import io.canticle.module.HostedModule;
import io.canticle.module.ModuleHost;
import io.canticle.module.Role;
import io.canticle.module.Value;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * What a board's drives said of themselves, for the report: the last reports that had a cause, and what they waited for
 * at the end. It does not allocate as it listens.
 */
public final class DriveHistory implements EventListener {
    private static final int KEPT = 10;

    /** A report, at its module time. */
    public record Explained(long timeNs, String text, String cause) {}

    /** How one drive stood when the run ended. */
    public record Standing(String module, String state, String waitsFor) {}

    /** The count also has the earlier reports that were not kept. */
    public record Result(List<Explained> last, long count, List<Standing> atTheEnd) {}

    private final Event stop;
    private final List<String> drives;
    /** Each drive's state, and then what it waits for. */
    private final Value[] values;

    private final double[] atTheStop;
    private final Event[] events = new Event[KEPT];
    private final Event[] causes = new Event[KEPT];
    private final long[] timesNs = new long[KEPT];
    private long count;

    DriveHistory(ModuleHost host) {
        stop = host.stopEvent();
        Map<String, Value> byName = host.values().stream().collect(Collectors.toMap(Value::name, value -> value));
        drives = host.modules().stream()
                .filter(module -> module.role() == Role.DRIVE && byName.containsKey(module.name() + ".waits_for"))
                .map(HostedModule::name)
                .toList();
        values = drives.stream()
                .flatMap(name -> Stream.of(name + ".state", name + ".waits_for"))
                .map(byName::get)
                .toArray(Value[]::new);
        atTheStop = new double[values.length];
        host.onEvent(this);
    }

    @Override
    public void onEvent(Event event, long timeNs, double value) {
        Event cause = event.cause();
        if (cause != null) {
            int at = (int) (count++ % KEPT);
            events[at] = event;
            causes[at] = cause;
            timesNs[at] = timeNs;
        } else if (event.equals(stop)) {
            // The safe state that follows would hide them.
            for (int i = 0; i < values.length; i++) {
                atTheStop[i] = values[i].get();
            }
        }
    }

    /** After the run. */
    public Result result() {
        return new Result(
                LongStream.range(Math.max(count - KEPT, 0), count)
                        .mapToInt(n -> (int) (n % KEPT))
                        .mapToObj(at -> new Explained(timesNs[at], events[at].text(), causes[at].text()))
                        .toList(),
                count,
                IntStream.range(0, drives.size())
                        .mapToObj(i -> new Standing(drives.get(i), words(2 * i), words(2 * i + 1)))
                        .toList());
    }

    private String words(int index) {
        double number = stop.count() > 0 ? atTheStop[index] : values[index].get();
        List<String> labels = values[index].labels();
        return number >= 0 && number < labels.size() ? labels.get((int) number) : "unknown";
    }
}
