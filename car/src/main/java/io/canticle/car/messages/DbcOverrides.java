package io.canticle.car.messages;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.module.Outbox;
import io.canticle.module.Settings;
import io.canticle.text.Quantities;
import io.canticle.text.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a {@code dbc} module's keys {@code cycle}, {@code set} and {@code counter} change in its file. They are written
 * as the options of the same names are. A message's name counts before {@code *}, and a later item before an earlier
 * one.
 */
public final class DbcOverrides {
    private static final Duration LONGEST_CYCLE = Duration.ofHours(1);

    private record Setting(DbcSignal signal, Consumer<CanFrame> writer) {}

    private final Settings table;
    private final Dbc dbc;
    private final Set<String> named = new TreeSet<>();
    private final Map<String, List<Setting>> values = new HashMap<>();
    private final Map<String, Protection> counters = new HashMap<>();
    private final Map<String, Duration> gaps = new HashMap<>();
    private final boolean inSequence;

    public DbcOverrides(Dbc written, Settings table) {
        this.table = table;
        Map<String, Long> cyclesUs = new HashMap<>();
        each(table, "cycle", item -> {
            String[] parts = split(item, "MESSAGE=TIME, such as Status=10ms");
            Duration cycle = parts[1].equals("0") ? Duration.ZERO : Quantities.duration(parts[1]);
            if (cycle.toNanos() % 1000 != 0 || cycle.compareTo(LONGEST_CYCLE) > 0) {
                throw new IllegalArgumentException("a cycle time is whole microseconds, up to 1 h");
            }
            cyclesUs.put(parts[0].equals("*") ? "*" : written.message(parts[0]).name(), cycle.toNanos() / 1000);
        });
        dbc = written.withCyclesUs(
                message -> cyclesUs.getOrDefault(message.name(), cyclesUs.getOrDefault("*", message.cycleUs())));
        each(table, "set", item -> {
            String[] parts = split(item, "MESSAGE.SIGNAL=VALUE, such as Status.Mode=2");
            signals(parts[0])
                    .forEach(signal -> values.computeIfAbsent(signal.message().name(), _ -> new ArrayList<>())
                            .add(new Setting(signal.bits(), signal.writerOfWord(parts[1]))));
        });
        each(
                table,
                "counter",
                item -> signals(item)
                        .forEach(signal -> counters.put(
                                signal.message().name(),
                                new Protection(signal.message().frameLength(), ProtectionKeys.counter(signal), null))));
        each(table, "min_gap", this::readGap);
        inSequence = table.flag("in_sequence", false);
        if (inSequence && counters.isEmpty()) {
            throw table.error("in_sequence", "name the signals that count under counter");
        }
    }

    /** Applies {@code min_gap} and {@code in_sequence} to the message's outbox. */
    public void pace(DbcMessage message, Outbox outbox, Duration period, long frameNs) {
        try {
            Optional.ofNullable(gaps.get(message.name()))
                    .ifPresent(gap -> outbox.minGap(MessageKeys.requireRoom(gap, period, frameNs)));
        } catch (IllegalArgumentException e) {
            throw table.error("min_gap", message.name() + ": " + e.getMessage());
        }
        Optional.ofNullable(counter(message)).filter(_ -> inSequence).ifPresent(outbox::inSequence);
    }

    private void readGap(String item) {
        String[] parts = split(item, "MESSAGE=TIME, such as Status=10ms");
        for (DbcMessage message : parts[0].equals("*") ? dbc.messages() : List.of(dbc.message(parts[0]))) {
            gaps.put(message.name(), Quantities.duration(parts[1]));
        }
    }

    private static void each(Settings table, String key, Consumer<String> action) {
        for (String item : table.texts(key).stream()
                .sorted(Comparator.comparing(text -> !text.startsWith("*")))
                .toList()) {
            try {
                action.accept(item);
            } catch (IllegalArgumentException e) {
                throw table.error(key, Text.quote(item) + ": " + e.getMessage());
            }
        }
    }

    private static String[] split(String item, String form) {
        String[] parts = item.split("\\s*=\\s*", 2);
        if (parts.length < 2) {
            throw new IllegalArgumentException("write " + form);
        }
        return parts;
    }

    private List<Signal> signals(String name) {
        if (!name.startsWith("*.")) {
            Signal signal = Signal.find(dbc, name);
            named.add(signal.message().name());
            return List.of(signal);
        }
        return Signal.messagesWith(dbc, name.substring(2)).stream()
                .filter(message -> message.fitsAFrame(true))
                .map(message -> Signal.of(message, name.substring(2)))
                .toList();
    }

    /** With its new cycle times. */
    public Dbc dbc() {
        return dbc;
    }

    /** The messages that {@code set} or {@code counter} name one by one. */
    public Set<String> named() {
        return named;
    }

    /**
     * The frames to send in turn. A signal is set on each page that has it, and setting a multiplexer leaves one page.
     */
    public List<CanFrame> pages(DbcMessage message) {
        List<Setting> settings = values.getOrDefault(message.name(), List.of());
        List<CanFrame> all = message.newPages();
        List<CanFrame> pages = new ArrayList<>();
        for (CanFrame page : all) {
            CanFrame changed = new CanFrame().copyFrom(page);
            settings.stream()
                    .filter(setting -> setting.signal.isIn(page))
                    .forEach(setting -> setting.writer.accept(changed));
            if (all.size() == 1 || message.isSamePage(page, changed)) {
                pages.add(changed);
            }
        }
        if (pages.isEmpty()
                || !settings.stream().allMatch(setting -> pages.stream().anyMatch(setting.signal::isIn))) {
            throw new IllegalArgumentException("the multiplexer of " + message.name()
                    + " is set to a page that does not exist, or lacks a signal that is set");
        }
        return pages;
    }

    /** Those that {@code set} and {@code counter} write. */
    public BitSet bits(DbcMessage message) {
        Protection counter = counters.get(message.name());
        BitSet bits = counter == null ? new BitSet() : counter.bits();
        values.getOrDefault(message.name(), List.of())
                .forEach(setting -> bits.or(setting.signal.place().bits()));
        return bits;
    }

    public @Nullable Protection counter(DbcMessage message) {
        return counters.get(message.name());
    }
}
