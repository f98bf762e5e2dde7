package io.canticle.car.scenario;

import io.canticle.car.board.Board;
import io.canticle.module.Event;
import io.canticle.module.ModuleHost;
import io.canticle.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Whether a fault whose report holds some words has been reported since a given time, on any board or device. */
final class FaultProbe implements Probe {
    static final String ANY = "*";

    private final String words;
    private final long fromNs;
    private final boolean countsStanding;
    private final List<BooleanSupplier> running = new ArrayList<>();
    private final List<Event> events = new ArrayList<>();
    private final List<Long> countsBefore = new ArrayList<>();
    private String reported = "";

    /** With {@code countsStanding}, so does an interlock that was raised earlier and is still raised. */
    FaultProbe(String words, long fromNs, boolean countsStanding, List<Board> boards) {
        this.countsStanding = countsStanding;
        this.words = words;
        this.fromNs = fromNs;
        for (Board board : boards) {
            hostsOf(board).forEach(host -> watch(host, board));
            board.onReboot(boot -> watch(boot.host(), board));
        }
    }

    private static Stream<ModuleHost> hostsOf(Board board) {
        return Stream.concat(
                Stream.of(board.boot().host()),
                Stream.ofNullable(board.hardware().devices()));
    }

    /** The report of each fault that these boards can have. */
    static List<String> possible(List<Board> boards) {
        return boards.stream()
                .flatMap(FaultProbe::hostsOf)
                .flatMap(host -> host.events().stream())
                .filter(Event::isFault)
                .map(Event::text)
                .distinct()
                .toList();
    }

    private void watch(ModuleHost host, Board board) {
        boolean ofDevices = host.equals(board.hardware().devices());
        for (Event event : host.events()) {
            if (event.isFault() && (words.equals(ANY) || event.text().contains(words))) {
                events.add(event);
                countsBefore.add(0L);
                running.add(() ->
                        ofDevices || (board.isOn() && host.equals(board.boot().host())));
            }
        }
    }

    boolean isPossible() {
        return !events.isEmpty();
    }

    @Override
    public String name() {
        return words.equals(ANY) ? "a fault" : "the fault " + Text.quote(words);
    }

    @Override
    public double read(long nowNs) {
        for (int i = 0; i < events.size() && reported.isEmpty(); i++) {
            if (nowNs < fromNs) {
                countsBefore.set(i, events.get(i).count());
            } else if (events.get(i).count() > countsBefore.get(i)
                    || (countsStanding
                            && events.get(i).isStanding()
                            && running.get(i).getAsBoolean())) {
                reported = events.get(i).text();
            }
        }
        return reported.isEmpty() ? 0 : 1;
    }

    @Override
    public Map<Double, String> labels() {
        return Map.of(0.0, "not reported", 1.0, reported.isEmpty() ? "reported" : "reported: " + reported);
    }
}
