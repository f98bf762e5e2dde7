package io.canticle.car.signals;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.car.messages.DbcReceiver;
import io.canticle.car.messages.IncomingMessage;
import io.canticle.car.messages.MessageKeys;
import io.canticle.car.messages.ProtectionKeys;
import io.canticle.car.messages.ReceivedMessage;
import io.canticle.car.messages.ScaledSignal;
import io.canticle.car.messages.Signal;
import io.canticle.car.support.Units;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Role;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import io.canticle.text.Quantities;
import io.canticle.text.Text;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** Maps a DBC's messages to and from published values, as its {@code send} and {@code receive} tables say. */
@SuppressWarnings("NullAway.Init")
public final class Signals implements VehicleModule, DbcReceiver {
    private static final Duration BUDGET = Duration.ofNanos(10_000);

    private final List<ReceivedMessage> received = new ArrayList<>();
    private final List<IncomingMessage> incoming = new ArrayList<>();
    private ModuleContext context;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        Settings settings = context.settings();
        Dbc dbc = settings.dbc("dbc");
        Set<String> named = new HashSet<>();
        for (String key : List.of("send", "receive")) {
            for (Settings table : settings.tables(key)) {
                DbcMessage message = Signal.messageIn(dbc, table, "message");
                if (!named.add(message.name())) {
                    throw table.error("message", "this module already has a table for " + message.name());
                }
                if (key.equals("send")) {
                    addSent(message, table);
                } else {
                    addReceived(message, table);
                }
            }
        }
        if (named.isEmpty()) {
            settings.keys().stream()
                    .filter(key ->
                            !List.of("kind", "bus", "dbc", "send", "receive").contains(key))
                    .findFirst()
                    .ifPresent(key -> {
                        throw settings.error(key, "unknown key" + Text.didYouMean(key, List.of("send", "receive")));
                    });
            throw settings.error("give it a table [[modules." + context.name() + ".send]] or [[modules."
                    + context.name() + ".receive]]");
        }
        if (!received.isEmpty()) {
            context.bus().every(context.tick(), "timeouts", this::checkTimeouts).budget(BUDGET);
        }
    }

    private void addSent(DbcMessage message, Settings table) {
        Duration period = MessageKeys.sendingPeriod(message, table, context.tick(), null);
        Protection protection = ProtectionKeys.of(message, table);
        CanFrame first = message.newFrameOfItsKind();
        List<SentSignal> live = new ArrayList<>();
        List<Signal> written = new ArrayList<>();
        BitSet taken = protection == null ? new BitSet() : protection.bits();
        Settings signals = table.has("signals") ? table.table("signals") : Settings.of(Map.of());
        for (String key : signals.keys()) {
            Signal signal = signals.parsed(key, null, _ -> Signal.of(message, key));
            if (signal.bits().place().bits().intersects(taken)) {
                throw signals.error(
                        key, "its bits belong to the counter, the checksum or another signal of this table");
            }
            taken.or(signal.bits().place().bits());
            written.add(signal);
            boolean isLive = signals.isTable(key) || isValueName(signals.anyValue(key), signal);
            if (isLive) {
                signal.bits().set(first, Double.NaN);
                live.add(new SentSignal(context, signal, signals, key));
            } else {
                signals.parsed(key, null, _ -> signal.writer(signals.anyValue(key)))
                        .accept(first);
            }
        }
        requireOnePage(written, first, signals);
        live.forEach(signal -> signal.extremes(first).forEach(frame -> requireOnePage(written, frame, signals)));
        ProtectionKeys.warnOfConstants(message, taken, table, "message");
        warnOfUnlistedOutOfRange(message, first, taken, table);
        Outbox outbox = addCommand(message.name(), first, period, protection, live.toArray(SentSignal[]::new));
        if (table.has("min_gap")) {
            outbox.minGap(table.parsed(
                    "min_gap",
                    null,
                    text -> MessageKeys.requireRoom(
                            Quantities.duration(text), period, context.bus().longestNs(first))));
        }
        if (table.flag("in_sequence", false)) {
            if (protection == null || !protection.hasCounter()) {
                throw table.error("in_sequence", "name the signal that counts under counter");
            }
            outbox.inSequence(protection);
        }
    }

    /** All zero bits are not zero in a signal with an offset. */
    private static void warnOfUnlistedOutOfRange(DbcMessage message, CanFrame first, BitSet taken, Settings table) {
        for (DbcSignal signal : message.signals()) {
            if (!signal.place().bits().intersects(taken)
                    && signal.isIn(first)
                    && Double.isFinite(signal.get(first))
                    && !Signal.isInRange(signal, signal.get(first))) {
                table.warn(
                        "message",
                        signal.name() + " is not listed, and would be sent as "
                                + Units.plain(BigDecimal.valueOf(signal.get(first)))
                                + ", outside its range; give it a value under signals");
            }
        }
    }

    private static boolean isValueName(Object written, Signal signal) {
        return written instanceof String text
                && signal.labelled(text) == null
                && text.matches("[A-Za-z][\\w-]*\\.\\w+");
    }

    private static void requireOnePage(List<Signal> written, CanFrame first, Settings signals) {
        for (Signal signal : written) {
            if (!signal.bits().isIn(first)) {
                throw signals.error(
                        signal.name(), "the multiplexer can select another page for the rest of these signals");
            }
        }
    }

    private Outbox addCommand(
            String name, CanFrame first, Duration period, @Nullable Protection protection, SentSignal[] live) {
        Outbox outbox = context.bus().outbox(name, first).sentEvery(period).protectedBy(protection);
        context.bus()
                .every(period, name, () -> {
                    SentSignal.writeAll(live, outbox.frame(), context.isBlocked(), false);
                    outbox.send();
                })
                .sends(outbox)
                .budget(BUDGET);
        if (Arrays.stream(live).anyMatch(SentSignal::hasBlockedValue)) {
            becomeCritical();
            outbox.safeState(frame -> SentSignal.writeAll(live, frame, true, true));
        }
        if (Arrays.stream(live).anyMatch(SentSignal::carriesTorque)) {
            outbox.commandsTorque();
        }
        return outbox;
    }

    /** A remote that is not critical may have a long timeout and no protection. */
    private void becomeCritical() {
        context.critical();
        context.onceSetUp(peers -> {
            Set<String> reads = peers.stream()
                    .filter(peer -> peer.name().equals(context.name()))
                    .findFirst()
                    .orElseThrow()
                    .reads();
            peers.stream()
                    .filter(peer -> peer.role() == Role.REMOTE
                            && !peer.critical()
                            && reads.stream().anyMatch(name -> name.startsWith(peer.name() + ".")))
                    .forEach(peer -> peer.settings()
                            .refuseUnsafe("critical", context.name() + " obeys its values, so it must be critical"));
        });
    }

    private void addReceived(DbcMessage message, Settings table) {
        boolean critical = table.flag("critical", false);
        Duration period = MessageKeys.period(message, table);
        Duration timeout = MessageKeys.timeout(message, table, period, critical);
        ReceivedMessage receiver = new ReceivedMessage(
                        context,
                        message,
                        ProtectionKeys.of(message, table),
                        new ReceivedMessage.Timing(period, timeout, critical))
                .watched();
        Settings signals = table.has("signals") ? table.table("signals") : Settings.of(Map.of());
        Map<String, ScaledSignal> values = new LinkedHashMap<>();
        for (String name : signals.keys()) {
            if (!name.matches("[A-Za-z]\\w{0,63}")) {
                throw signals.error(
                        name, "a value's name has up to 64 letters, digits and _, and begins with a letter");
            }
            ScaledSignal reading = ScaledSignal.of(signals, name, signalName -> Signal.of(message, signalName), null);
            Value value = signals.parsed(name, null, _ -> context.publish(name, reading.unit(), timeout));
            value.labelled(reading.labels()).critical(critical);
            values.put(value.name(), reading);
            DoubleConsumer target = number -> value.set(reading.toValue(number));
            if (critical && reading.signal().bits().isMultiplexed()) {
                Duration round = period.multipliedBy(message.newPages().size());
                if (round.compareTo(timeout) >= 0) {
                    signals.warn(
                            name,
                            "if its pages come in turn, this comes every " + Units.time(round.toNanos())
                                    + ", and driving is blocked in between; give a longer timeout");
                }
            }
            if (critical) {
                receiver.need(reading.signal(), target);
            } else {
                receiver.use(reading.signal(), target);
            }
        }
        if (critical) {
            becomeCritical();
        }
        received.add(receiver);
        incoming.add(new IncomingMessage(receiver.layout(), period.isZero() ? timeout.dividedBy(5) : period, values));
    }

    @Override
    public List<Layout> layouts() {
        return received.stream().map(ReceivedMessage::layout).toList();
    }

    /** For the simulator, which can stand in for their sender. */
    public List<IncomingMessage> incoming() {
        return incoming;
    }

    private void checkTimeouts() {
        for (int i = 0; i < received.size(); i++) {
            received.get(i).check();
        }
    }

    /** 1 while any message that it receives is silent. */
    @Override
    public int status() {
        for (int i = 0; i < received.size(); i++) {
            if (received.get(i).isSilent()) {
                return 1;
            }
        }
        return 0;
    }
}
