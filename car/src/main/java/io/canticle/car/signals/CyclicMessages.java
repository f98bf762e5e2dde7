package io.canticle.car.signals;

import io.canticle.can.CanFrame;
import io.canticle.car.support.Units;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.text.InputException;
import io.canticle.text.Text;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which of a DBC's messages are sent, and on what tick. */
public final class CyclicMessages {
    private static final long LONGEST_TICK_US = 10_000;
    private static final long USUAL_TICK_US = 1000;
    private static final long SHORTEST_TICK_US = 250;
    private static final int MAX_NAMED = 12;

    private CyclicMessages() {}

    /**
     * The cyclic messages of one node, or of all, that the bus can carry, the most urgent first.
     *
     * @throws InputException if the node is unknown
     */
    public static List<DbcMessage> select(Dbc dbc, @Nullable String node, boolean fd, Consumer<String> warnings) {
        if (node != null && !dbc.nodes().contains(dbc.nodeName(node))) {
            throw new InputException(
                    dbc.file(),
                    "there is no node " + Text.quote(node) + "; "
                            + (dbc.nodes().isEmpty() ? "the file names none" : "the nodes are " + some(dbc.nodes()))
                            + Text.didYouMean(node, dbc.nodes()));
        }
        List<DbcMessage> cyclic = cyclic(sentBy(dbc, node));
        List<DbcMessage> skipped =
                cyclic.stream().filter(message -> !message.fitsAFrame(fd)).toList();
        Stream.of(true, false).forEach(isFd -> {
            List<DbcMessage> alike =
                    skipped.stream().filter(message -> message.isFd() == isFd).toList();
            if (!alike.isEmpty()) {
                warnings.accept(dbc.file() + ":" + alike.getFirst().line() + ": skipped "
                        + some(alike.stream().map(DbcMessage::name).toList()) + ": "
                        + (isFd
                                ? "classic CAN cannot carry a CAN FD frame; give the bus a data bit rate"
                                : "there is no transport protocol for what one frame cannot carry"));
            }
        });
        return cyclic.stream()
                .filter(message -> message.fitsAFrame(fd))
                .sorted(Comparator.comparingLong(
                        m -> new CanFrame().reset(m.id(), m.isExtended()).rank()))
                .toList();
    }

    /** Throws an {@link InputException} with the reason if {@link #select} would find nothing to send. */
    public static void requireSome(Dbc dbc, @Nullable String node, boolean fd) {
        List<DbcMessage> own = sentBy(dbc, node);
        List<DbcMessage> cyclic = cyclic(own);
        if (cyclic.stream().noneMatch(message -> message.fitsAFrame(fd))) {
            String owner = node == null ? "the file" : "node " + node;
            throw new InputException(
                    dbc.file(),
                    "nothing to send: "
                            + (own.isEmpty()
                                    ? owner + " has no messages, cyclic or not"
                                    : !cyclic.isEmpty()
                                            ? (fd ? "one frame" : "classic CAN")
                                                    + " can carry none of the cyclic messages"
                                            : owner + " has " + Units.count(own.size(), "message")
                                                    + " and none is cyclic; give one a cycle time"
                                                    + " with --cycle MESSAGE=10ms, or with"
                                                    + " BA_ \"GenMsgCycleTime\" BO_ ID MILLISECONDS;"));
        }
    }

    private static List<DbcMessage> sentBy(Dbc dbc, @Nullable String node) {
        return dbc.messages().stream()
                .filter(m -> node == null || m.senders().contains(dbc.nodeName(node)))
                .toList();
    }

    private static List<DbcMessage> cyclic(List<DbcMessage> messages) {
        return messages.stream().filter(m -> m.cycleUs() > 0).toList();
    }

    static String some(List<String> names) {
        String first = names.stream().limit(MAX_NAMED).collect(Collectors.joining(", "));
        return names.size() > MAX_NAMED ? first + " and " + (names.size() - MAX_NAMED) + " more" : first;
    }

    /**
     * The longest tick that divides every cycle time and averages two frames at most, which is what the chip takes at
     * once. It goes below 1 ms only for cycle times that need it.
     */
    public static long chooseTickUs(List<DbcMessage> messages) {
        long commonUs = messages.stream()
                .mapToLong(DbcMessage::cycleUs)
                .mapToObj(BigInteger::valueOf)
                .reduce(BigInteger.ZERO, BigInteger::gcd)
                .longValue();
        double framesPerUs =
                messages.stream().mapToDouble(m -> 1.0 / m.cycleUs()).sum();
        long stepUs = commonUs % USUAL_TICK_US == 0 ? USUAL_TICK_US : 1;
        long fittingUs = 0;
        for (long tickUs = LONGEST_TICK_US; tickUs >= SHORTEST_TICK_US; tickUs -= stepUs) {
            if (commonUs % tickUs == 0) {
                fittingUs = tickUs;
                if (tickUs * framesPerUs <= 2 + 1e-9 || tickUs <= USUAL_TICK_US) {
                    break;
                }
            }
        }
        boolean slowEnough = messages.stream().allMatch(m -> m.cycleUs() >= 10 * USUAL_TICK_US);
        return fittingUs > 0 ? fittingUs : slowEnough ? USUAL_TICK_US : SHORTEST_TICK_US;
    }

    /** The message's cycle time in microseconds, rounded to a whole number of ticks and at least one. */
    public static long nearestUs(DbcMessage message, long tickUs) {
        return tickUs * Math.max(Math.round((double) message.cycleUs() / tickUs), 1);
    }
}
