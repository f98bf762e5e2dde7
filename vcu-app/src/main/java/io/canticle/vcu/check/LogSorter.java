package io.canticle.vcu.check;

import io.canticle.can.CanFrame;
import io.canticle.car.support.Units;
import io.canticle.vcu.check.CheckedBus.LoggedInterface;
import io.canticle.vcu.support.LoggedFrame;
import io.canticle.vcu.support.Table;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sorts a log's frames by interface and id in bounded memory, finds each bus's interface, and plays the board its
 * frames.
 *
 * <p>The log is cut into stretches where it pauses for long, or its time goes back. The car may have been off there, so
 * no gap is measured from one stretch to the next.
 */
final class LogSorter {
    private static final long PAUSE_NS = 10_000_000_000L;

    private static final long UNTIMED_STEP_NS = 100_000;
    /** This many frames are read before any is played, so that one stray id does not decide which bus is which. */
    private static final int LOOK_AHEAD = 20_000;

    private static final int MAX_INTERFACES = 32;
    private static final int MAX_OTHER_IDS = 2048;

    final Map<String, LoggedInterface> interfaces = new LinkedHashMap<>();
    long frames;

    /** The length of the log, without its breaks. */
    long spanNs;

    private final ListeningBoard board;
    private final Map<String, String> given;
    private final TimeCheck times = new TimeCheck();
    private final CanFrame frame = new CanFrame();
    private final List<Early> early = new ArrayList<>();
    private boolean lookingAhead = true;
    private int otherIds;
    private long leftOut;
    private long breaks;
    private long firstBreakNs;
    private long stretchStartNs;
    private long latestNs = -1;

    private record Early(@Nullable LoggedId id, CanFrame frame, long timeNs) {}

    /** {@code given} has the interfaces that the user has named, by their buses' names. */
    LogSorter(ListeningBoard board, Map<String, String> given) {
        this.board = board;
        this.given = given;
    }

    void add(LoggedFrame logged) {
        frames++;
        LoggedInterface source = interfaces.size() < MAX_INTERFACES
                ? interfaces.computeIfAbsent(logged.bus, LoggedInterface::new)
                : interfaces.get(logged.bus);
        LoggedId id = null;
        if (source == null) {
            leftOut++;
        } else {
            id = idOf(logged, source);
            times.add(source, id, logged.timeNs);
        }
        // Each change of clock would be a break, after which the modules forget their devices' counters.
        long timeNs = times.hasSeveralClocks() ? -1 : logged.timeNs;
        if (!lookingAhead) {
            play(id, frame, timeNs);
            return;
        }
        early.add(new Early(id, new CanFrame().copyFrom(frame), timeNs));
        if (early.size() == LOOK_AHEAD) {
            catchUp();
        }
    }

    /** Also fills {@link #frame}. Null if it has no data, or is left out. */
    private @Nullable LoggedId idOf(LoggedFrame logged, LoggedInterface source) {
        source.frames++;
        source.errorFrames += logged.copyTo(frame) ? 0 : 1;
        LoggedId id = logged.hasData() ? source.ids.get(logged.key()) : null;
        if (id != null || !logged.hasData()) {
            return id;
        }
        boolean known = board.buses.stream().anyMatch(bus -> bus.uses(logged.key()));
        if (!known && otherIds == MAX_OTHER_IDS) {
            leftOut++;
            return null;
        }
        otherIds += known ? 0 : 1;
        id = new LoggedId(frame, known ? 32 : 2);
        source.ids.put(logged.key(), id);
        if (known && !lookingAhead) {
            match(false);
        }
        return id;
    }

    private void catchUp() {
        lookingAhead = false;
        match(false);
        early.forEach(one -> play(one.id, one.frame, one.timeNs));
        early.clear();
    }

    private void play(@Nullable LoggedId id, CanFrame data, long logNs) {

        long timeNs = logNs < 0 ? latestNs + UNTIMED_STEP_NS : logNs;
        if (latestNs < 0 || timeNs - latestNs > PAUSE_NS || latestNs - timeNs > TimeCheck.DISORDER_NS) {
            if (latestNs >= 0) {
                firstBreakNs = breaks++ == 0 ? timeNs : firstBreakNs;
                endStretch();
                // Long enough for the modules to forget their devices' counters.
                board.advance(PAUSE_NS, timeNs);
            }
            stretchStartNs = timeNs;
            latestNs = timeNs;
        } else if (timeNs > latestNs) {
            board.advance(timeNs - latestNs, timeNs);
            spanNs += timeNs - latestNs;
            latestNs = timeNs;
        }
        if (id != null) {
            id.add(data, timeNs, stretchStartNs);
            for (int i = 0; i < id.listeners.size(); i++) {
                id.listeners.get(i).accept(data, timeNs);
            }
        }
    }

    private void endStretch() {
        board.allRenewals().forEach(one -> one.gaps.endStretch(latestNs));
        board.messages.stream()
                .map(ExpectedMessage::logged)
                .filter(Objects::nonNull)
                .forEach(id -> id.gaps.endStretch(latestNs));
    }

    void finish() {
        catchUp();
        board.advance(board.board.config.tick.toNanos(), latestNs);
        endStretch();
        match(true);
    }

    /**
     * Matches the buses that have no interface yet: as the user says, by name, or else by the ids seen so far. Two
     * buses may share one, since some formats name none. The ids that the board sends are weak evidence, so alone they
     * count only at the end.
     */
    private void match(boolean atTheEnd) {
        for (CheckedBus bus : board.buses) {
            LoggedInterface source = interfaces.get(nameFor(bus));
            if (bus.source == null && source != null) {
                bus.connect(source, given.containsKey(bus.name) ? "by --bus" : "by its name");
            }
        }
        for (CheckedBus bus : board.buses) {
            interfaces.values().stream()
                    .filter(_ -> bus.source == null && !given.containsKey(bus.name))
                    .filter(source -> board.buses.stream().noneMatch(other -> source.name.equals(nameFor(other))))
                    .filter(source -> bus.expectedOn(source) > 0 || (atTheEnd && source.countOf(bus.sent) > 0))
                    .max(Comparator.comparingLong(bus::expectedOn)
                            .thenComparingLong(source -> -busesOn(source).count()))
                    .ifPresent(best -> bus.connect(best, "by its ids"));
        }
        for (LoggedInterface source : interfaces.values()) {
            source.ids.forEach((key, id) -> id.listeners = busesOn(source)
                    .flatMap(bus -> bus.expected.getOrDefault(key, List.of()).stream())
                    .toList());
        }
    }

    private @Nullable String nameFor(CheckedBus bus) {
        return given.getOrDefault(bus.name, given.containsValue(bus.name) ? null : bus.name);
    }

    private Stream<CheckedBus> busesOn(LoggedInterface source) {
        return board.buses.stream().filter(bus -> source.equals(bus.source));
    }

    /** Whether the log's times can be believed. Ask after {@link #finish}. */
    boolean isTimed() {
        return times.fault(interfaces.values(), spanNs) == null;
    }

    /** Reports on the log as a whole and on the frames that no module expects, and returns the table of buses. */
    Table report(Remarks remarks) {
        TimeCheck.Fault fault = times.fault(interfaces.values(), spanNs);
        if (fault != null) {
            remarks.fail(fault.text() + ", so no period or gap is checked", fault.advice());
        } else if (breaks > 0) {
            remarks.note("the log has " + Units.count(breaks, "break")
                    + " where it pauses for long or its time goes back, which counts as no gap; the first ends at "
                    + Remarks.seconds(firstBreakNs));
        }
        if (leftOut > 0) {
            remarks.note("the log has too many interfaces or ids; left out: " + Units.count(leftOut, "frame"));
        }
        Table table = new Table("llrl").row("Bus", "Interface", "Frames", "Matched");
        for (CheckedBus bus : board.buses) {
            LoggedInterface source = bus.source;
            String count = source == null ? "-" : Units.count(source.frames);
            table.row(bus.name, source == null ? "-" : source.name, count, bus.matched);
        }
        for (LoggedInterface source : interfaces.values()) {
            List<CheckedBus> here = busesOn(source).toList();
            if (here.isEmpty()) {
                table.row("-", source.name, Units.count(source.frames), "to no bus; give --bus BUS=" + source.name);
            } else {
                report(source, here, remarks);
            }
        }
        return table;
    }

    private static void report(LoggedInterface source, List<CheckedBus> here, Remarks remarks) {
        String name = Remarks.some(here.stream().map(bus -> bus.name)) + ": ";
        if (source.errorFrames > 0) {
            String count = Units.count(source.errorFrames, "error or CAN XL frame");
            remarks.note(name + "the log has " + count, "check the wiring, the termination and the bit rates");
        }
        idsOf(source, id -> here.stream().noneMatch(bus -> bus.uses(id.key())))
                .ifPresent(ids -> remarks.note(name + "no module expects " + ids));
        idsOf(source, id -> here.stream().anyMatch(bus -> bus.sent.contains(id.key())))
                .ifPresent(ids -> remarks.note(
                        name + "someone already sends ids that this board would send: " + ids,
                        "if that is not Canticle itself, take that sender, such as the old VCU, off the bus first"));
        idsOf(source, id -> id.hasFd && here.stream().noneMatch(bus -> bus.isFd))
                .ifPresent(ids -> remarks.fail(
                        name + "the bus is classic CAN, and the log has CAN FD frames: " + ids,
                        "a classic controller destroys them; give the bus a data_bitrate and a CAN FD port"));
    }

    private static Optional<String> idsOf(LoggedInterface source, Predicate<LoggedId> which) {
        return Optional.of(Remarks.some(source.inOrder().filter(which).map(LoggedId::text)))
                .filter(ids -> !ids.isEmpty());
    }
}
