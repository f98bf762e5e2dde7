package io.canticle.board;

import io.canticle.analysis.SlotBus;
import io.canticle.analysis.Stretch;
import io.canticle.analysis.Workload;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Finds where boards get in each other's way. They are numbered from 1, as they were made. */
final class Clashes {
    private static final String MAKE_ROOM = "send no more in a tick than fits an eighth of it, or lengthen the tick";

    private Clashes() {}

    /** In sentences, each with its remedy. */
    static Set<String> among(List<OpenBoard> boards) {
        Set<String> found = new LinkedHashSet<>();
        if (boards.size() == 1 && leavesItsWindow(boards.getFirst())) {
            found.add(boards.getFirst().syncBus
                    + ": the board's window is full, so its slots may meet another board's; " + MAKE_ROOM);
        }
        for (int a = 0; a < boards.size(); a++) {
            for (int b = a + 1; b < boards.size(); b++) {
                compare(boards.get(a), boards.get(b), "boards " + (a + 1) + " and " + (b + 1), found);
            }
        }
        return found;
    }

    private static boolean leavesItsWindow(OpenBoard board) {
        SlotBus.Window window = board.window;
        long tickNs = board.host.workload().tickNs();
        return window != null
                && onTheWire(board, board.syncBus).stream()
                        .anyMatch(slot -> !window.holds(slot.startNs() % tickNs, slot.lengthNs()));
    }

    private static void compare(OpenBoard one, OpenBoard other, String both, Set<String> found) {
        for (Workload.Frame frame : sent(one)) {
            if (sent(other).stream()
                    .anyMatch(same -> same.bus().equals(frame.bus())
                            && same.frame().rank() == frame.frame().rank())) {
                found.add(String.format(
                        "%s: %s both send 0x%X, and would destroy each other's frames; give each its own id",
                        frame.bus(), both, frame.frame().id()));
            }
        }
        if (one.sync == null || other.sync == null) {
            return;
        }
        if (one.sync.isMaster()
                && other.sync.isMaster()
                && one.syncBus.equals(other.syncBus)
                && one.sync.id() == other.sync.id()) {
            found.add(one.syncBus + ": " + both + " are both masters of time sync; give one TimeSync.builder(false)");
        }
        for (int i = 0; i < one.ports.size(); i++) {
            List<Stretch> taken = onTheWire(other, "can" + i);
            if (onTheWire(one, "can" + i).stream().anyMatch(slot -> slot.meetsAnyOf(taken))) {
                boolean apart = one.window != null && other.window != null && !one.window.equals(other.window);
                found.add("can" + i + ": the slots of " + both + " meet, so their frames wait for each other; "
                        + (apart ? MAKE_ROOM : "give each its own address from 1 to 7"));
            }
        }
    }

    private static List<Workload.Frame> sent(OpenBoard board) {
        return board.host.workload().frames().stream()
                .filter(Workload.Frame::isOwn)
                .toList();
    }

    private static List<Stretch> onTheWire(OpenBoard board, String bus) {
        long tickNs = board.host.workload().tickNs();
        return board.host.slots().entrySet().stream()
                .filter(slot -> slot.getKey().bus().equals(bus))
                .flatMap(slot -> Stretch.onTheWire(slot.getKey(), slot.getValue(), tickNs, board.rate, 0).stream())
                .toList();
    }
}
