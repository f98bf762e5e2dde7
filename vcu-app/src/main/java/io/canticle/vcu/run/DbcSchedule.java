package io.canticle.vcu.run;

import io.canticle.analysis.Offsets;
import io.canticle.can.CanFrame;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.text.InputException;
import io.canticle.text.Text;
import io.canticle.vcu.support.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Which of a DBC's messages are sent, on what tick, and at what offsets. */
public record DbcSchedule(String file, int bitrate, long tickUs, List<Entry> entries) {
    /** A message with its interval and offset in ticks. */
    public record Entry(DbcMessage message, long interval, long offset) {}

    private static final long LONGEST_TICK_US = 10_000;
    private static final long USUAL_TICK_US = 1000;
    private static final long SHORTEST_TICK_US = 250;

    /** Every message has been sent once by then, however long its cycle. */
    private static final long LATEST_OFFSET_US = 1_000_000;

    private static final int MAX_NAMED = 12;

    /**
     * Plans the cyclic messages of one node, or of all.
     *
     * @throws InputException if the node is unknown or there is nothing to send
     */
    public static DbcSchedule of(Dbc dbc, @Nullable String node, int bitrate, Consumer<String> warnings) {
        dbc.warnings().forEach(warnings);
        List<DbcMessage> messages = select(dbc, node, warnings);

        long tickUs = chooseTickUs(messages);
        long[] intervals = messages.stream()
                .mapToLong(m -> Math.max(Math.round((double) m.cycleUs() / tickUs), 1))
                .toArray();
        long[] weights =
                messages.stream().mapToLong(m -> m.newFrame().longestBits()).toArray();
        long[] offsets = Offsets.spread(intervals, weights, (int) (LATEST_OFFSET_US / tickUs));
        List<Entry> entries = new ArrayList<>();
        for (int i = 0; i < intervals.length; i++) {
            DbcMessage message = messages.get(i);
            entries.add(new Entry(message, intervals[i], offsets[i]));
            if (intervals[i] * tickUs != message.cycleUs()) {
                warnings.accept(dbc.file() + ":" + message.line() + ": " + message.name() + " is sent every "
                        + intervals[i] * tickUs + " us, the nearest that a tick comes to its " + message.cycleUs()
                        + " us");
            }
        }
        return new DbcSchedule(dbc.file(), bitrate, tickUs, entries);
    }

    private static List<DbcMessage> select(Dbc dbc, @Nullable String node, Consumer<String> warnings) {
        if (node != null && !dbc.nodes().contains(node)) {
            throw new InputException(
                    dbc.file(),
                    "there is no node " + Text.quote(node) + "; "
                            + (dbc.nodes().isEmpty() ? "the file names none" : "the nodes are " + some(dbc.nodes()))
                            + Text.didYouMean(node, dbc.nodes()));
        }
        List<DbcMessage> own = dbc.messages().stream()
                .filter(m -> node == null || m.senders().contains(node))
                .toList();
        List<DbcMessage> cyclic = own.stream().filter(m -> m.cycleUs() > 0).toList();
        for (DbcMessage message : cyclic) {
            if (!message.isClassic()) {
                warnings.accept(dbc.file() + ":" + message.line() + ": skipped " + message.name()
                        + ": classic CAN cannot carry "
                        + (message.length() > CanFrame.MAX_LENGTH ? message.length() + " bytes" : "a CAN FD frame"));
            }
        }
        List<DbcMessage> chosen = cyclic.stream()
                .filter(DbcMessage::isClassic)
                .sorted(Comparator.comparingLong(m -> m.newFrame().rank()))
                .toList();
        if (chosen.isEmpty()) {
            String owner = node == null ? "the file" : "node " + node;
            throw new InputException(
                    dbc.file(),
                    "nothing to send: "
                            + (own.isEmpty()
                                    ? owner + " has no messages, cyclic or not"
                                    : !cyclic.isEmpty()
                                            ? "classic CAN can carry none of the cyclic messages"
                                            : owner + " has " + Units.count(own.size(), "message")
                                                    + " and none is cyclic; give one a cycle time with"
                                                    + " BA_ \"GenMsgCycleTime\" BO_ ID MILLISECONDS;"));
        }
        return chosen;
    }

    private static String some(List<String> names) {
        String first = names.stream().limit(MAX_NAMED).collect(Collectors.joining(", "));
        return names.size() > MAX_NAMED ? first + " and " + (names.size() - MAX_NAMED) + " more" : first;
    }

    /**
     * The longest tick that divides every cycle time and averages two frames at most, which is what the chip takes at
     * once. It goes below 1 ms only for cycle times that need it.
     */
    private static long chooseTickUs(List<DbcMessage> messages) {
        long commonUs = messages.stream().mapToLong(DbcMessage::cycleUs).reduce(0, Offsets::gcd);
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

    /** The share of the bus that the messages need, with no stuff bits or with the most that there can be. */
    public double load(boolean worstStuffing) {
        return entries.stream()
                        .mapToDouble(entry -> {
                            CanFrame frame = entry.message().newFrame();
                            return (worstStuffing ? frame.longestBits() : frame.shortestBits())
                                    * 1e6
                                    / (entry.interval() * tickUs);
                        })
                        .sum()
                / bitrate;
    }
}
