package io.canticle.car.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanPort;
import io.canticle.can.PortCounter;
import io.canticle.car.board.Board;
import io.canticle.car.board.OpenBus;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks one board's port on one bus against the wire, through all of the board's reboots. */
final class FrameLedger {
    private static final List<PortCounter> UNSENT = List.of(
            PortCounter.REPLACED,
            PortCounter.EXPIRED,
            PortCounter.QUEUE_FULL,
            PortCounter.SEND_FAILED,
            PortCounter.CANCELLED);

    /** The counters of the ports that the board has had before the present one. */
    private final Map<PortCounter, Long> earlier = new EnumMap<>(PortCounter.class);

    private final String name;
    private final Set<Integer> accepted;
    private CanPort port;
    private long sentOnWire;

    /** Frames for this port that were on the wire and have not reached it. Some may be on their way. */
    private long missing;

    private long leastMissing = Long.MAX_VALUE;
    private long settledMissing = -1;
    private long settledExcuses;

    long lostOnReception;

    FrameLedger(Board board, int bus, Set<Integer> sent, Set<Integer> accepted) {
        OpenBus first = board.boot().buses().get(bus);
        this.accepted = accepted;
        name = board.config.name + " on " + first.name();
        first.wire().monitor(frame -> {
            sentOnWire += sent.contains(frame.id()) ? 1 : 0;
            missing += accepted.contains(frame.id()) ? 1 : 0;
        });
        listenTo(first.port());
        board.onReboot(rig -> {
            checkSending();
            Arrays.stream(PortCounter.values()).forEach(counter -> earlier.put(counter, total(counter)));
            listenTo(rig.buses().get(bus).port());
        });
    }

    private void listenTo(CanPort next) {
        port = next;
        port.onReceived(frame -> missing -= accepted.contains(frame.id()) ? 1 : 0);
        // What passed while the board was off is no loss of the new port's.
        settledMissing = -1;
    }

    long total(PortCounter counter) {
        return earlier.getOrDefault(counter, 0L) + port.counters().get(counter);
    }

    long unsent() {
        return UNSENT.stream().mapToLong(this::total).sum();
    }

    /** Call it each millisecond. At some point in a calm second, no frame is on its way. */
    void sample() {
        leastMissing = Math.min(leastMissing, missing);
    }

    /** Call it after each second. */
    void settle(boolean calm) {
        checkSending();
        if (calm) {
            long excuses =
                    total(PortCounter.OVERFLOWS) + total(PortCounter.DEVICE_FAULTS) + total(PortCounter.BUS_OFFS);
            long lost = settledMissing < 0 ? 0 : leastMissing - settledMissing;
            assertThat(lost).as("%s: frames received twice", name).isNotNegative();
            assertThat(lost == 0 || excuses > settledExcuses)
                    .as("%s: a counter for %d frames that never arrived", name, lost)
                    .isTrue();
            lostOnReception += lost;
            settledMissing = leastMissing;
            settledExcuses = excuses;
        }
        leastMissing = Long.MAX_VALUE;
    }

    /** Only a frame that was in a chip when that failed or was closed can be both counted as lost and on the wire. */
    private void checkSending() {
        long sent = total(PortCounter.SENT);
        assertThat(sent + unsent() + port.pending())
                .as("%s: sent, dropped or pending", name)
                .isEqualTo(total(PortCounter.OFFERED));
        assertThat(sentOnWire)
                .as("%s: frames on the wire", name)
                .isBetween(sent, sent + port.pending() + total(PortCounter.SEND_FAILED) + total(PortCounter.CANCELLED));
    }
}
