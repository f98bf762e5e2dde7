package io.canticle.car.signals;

import io.canticle.analysis.Workload;
import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.car.messages.DbcOverrides;
import io.canticle.car.messages.ProtectionKeys;
import io.canticle.car.messages.Protections;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.module.Event;
import io.canticle.module.ModuleBus;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Settings;
import io.canticle.module.VehicleModule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends a DBC's cyclic messages. As telemetry, each signal carries the published value of its name, so the DBC is the
 * one definition of what is sent and how it is protected. Otherwise signals keep their start values, and the pages of a
 * multiplexed message take turns.
 */
public final class DbcSender implements VehicleModule {
    private static final Duration BUDGET = Duration.ofNanos(5000);

    private final boolean telemetry;
    private List<Workload.Frame> described = List.of();

    private final Map<String, String> longNames = new HashMap<>();
    private final List<Rounding> roundings = new ArrayList<>();

    /** A message whose cycle time is no whole number of ticks. {@code place} is its file and line. */
    public record Rounding(String place, String name, long wantedNs, long sentNs) {}

    public DbcSender(boolean telemetry) {
        this.telemetry = telemetry;
    }

    @Override
    public void init(ModuleContext context) {
        Settings settings = context.settings();
        Dbc written = settings.dbc("dbc");
        DbcOverrides overrides = new DbcOverrides(written, telemetry ? Settings.of(Map.of()) : settings);
        Dbc dbc = overrides.dbc();
        String node = settings.has("node") ? settings.text("node", null) : null;
        ModuleBus bus = context.bus();
        if (telemetry) {
            CyclicMessages.requireSome(dbc, node, bus.carriesFd());
        } else {
            described = describe(dbc, bus);
        }
        dbc.messages().stream()
                .filter(message -> !message.shortName().equals(message.name()))
                .forEach(message -> longNames.put(message.shortName(), message.name()));
        long tickUs = context.tick().toNanos() / 1000;
        List<DbcMessage> messages = CyclicMessages.select(dbc, node, bus.carriesFd(), settings::warn);
        if (!telemetry) {
            warnOfWhatIsLeft(messages, overrides, settings);
        }
        for (DbcMessage message : messages) {
            long cycleUs = telemetry ? message.cycleUs() : CyclicMessages.nearestUs(message, tickUs);
            if (cycleUs != message.cycleUs()) {
                roundings.add(new Rounding(
                        dbc.file() + ":" + message.line(), message.name(), 1000 * message.cycleUs(), 1000 * cycleUs));
            }
            Duration period = Duration.ofNanos(1000 * cycleUs);
            if (telemetry) {
                sendValues(context, message, Protections.of(dbc, message, settings), period);
            } else {
                sendPages(context, message, overrides, period);
            }
        }
    }

    private static void sendValues(
            ModuleContext context, DbcMessage message, @Nullable Protection protection, Duration period) {

        DbcSignal[] signals = message.signals().stream()
                .filter(signal -> protection == null || !message.isProtectedBy(signal))
                .toArray(DbcSignal[]::new);
        DoubleSupplier[] values = Arrays.stream(signals)
                .map(signal -> context.readEither(signal.name(), signal.shortName()))
                .toArray(DoubleSupplier[]::new);
        CanFrame first = message.newFrameOfItsKind();
        if (!Arrays.stream(signals).allMatch(signal -> signal.isIn(first))) {
            throw context.settings()
                    .error(
                            "dbc",
                            message.name()
                                    + " is multiplexed or too short for its signals, which telemetry cannot send");
        }
        Event doesNotFit =
                context.fault("a value does not fit its signal in " + message.name() + ", and the nearest was sent");
        Outbox outbox =
                context.bus().outbox(message.name(), first).sentEvery(period).protectedBy(protection);
        context.bus()
                .every(period, message.name(), () -> {
                    for (int i = 0; i < signals.length; i++) {
                        double value = values[i].getAsDouble();
                        signals[i].set(outbox.frame(), value);
                        if (!signals[i].canHold(value)) {
                            doesNotFit.reportOnceASecond(value);
                        }
                    }
                    outbox.send();
                })
                .sends(outbox)
                .budget(BUDGET);
    }

    private static void sendPages(ModuleContext context, DbcMessage message, DbcOverrides overrides, Duration period) {
        CanFrame[] pages = overrides.pages(message).toArray(CanFrame[]::new);

        Outbox outbox = context.bus()
                .outbox(message.name(), pages[0])
                .sentEvery(period)
                .protectedBy(overrides.counter(message));
        overrides.pace(message, outbox, period, context.bus().longestNs(pages[0]));
        int[] next = {0};
        context.bus()
                .every(period, message.name(), () -> {
                    if (context.sinceStartNs() >= 1000 * message.startDelayUs()) {
                        outbox.frame().copyFrom(pages[next[0]]);
                        next[0] = (next[0] + 1) % pages.length;

                        outbox.send();
                    }
                })
                .sends(outbox)
                .budget(BUDGET);
    }

    private static void warnOfWhatIsLeft(List<DbcMessage> sent, DbcOverrides overrides, Settings settings) {
        List<String> constant = sent.stream()
                .flatMap(message -> ProtectionKeys.leftConstant(message, overrides.bits(message)).stream())
                .toList();
        if (!constant.isEmpty()) {
            settings.warn(
                    "dbc",
                    "these look like counters or checksums, and will stay constant: " + CyclicMessages.some(constant)
                            + "; give --counter or --set, or use a signals module");
        }
        List<String> cut = sent.stream()
                .filter(DbcMessage::hasPagesLeftOut)
                .map(DbcMessage::name)
                .toList();
        if (!cut.isEmpty()) {
            settings.warn(
                    "dbc",
                    "some pages of these are not sent, since they are past 256 of a range, 4,096 of a message, or"
                            + " the multiplexer's bits: " + CyclicMessages.some(cut));
        }
        List<String> unsent = overrides.named().stream()
                .filter(name ->
                        sent.stream().noneMatch(message -> message.name().equals(name)))
                .toList();
        if (!unsent.isEmpty()) {
            settings.warn(
                    "dbc",
                    "these are changed but not sent, since they have no cycle time or belong to another node: "
                            + CyclicMessages.some(unsent));
        }
    }

    private static List<Workload.Frame> describe(Dbc dbc, ModuleBus bus) {
        return dbc.messages().stream()
                .filter(message -> message.fitsAFrame(bus.carriesFd()))
                .map(message -> new Workload.Frame(
                        bus.name(),
                        message.name(),
                        message.newFrameOfItsKind(),
                        1000 * message.cycleUs(),
                        Workload.Frame.IGNORED,
                        message.cycleUs() > 0))
                .toList();
    }

    /** For planning: every node's messages, since the file describes the whole bus. Telemetry's file does not. */
    public List<Workload.Frame> busTraffic() {
        return described;
    }

    public List<Rounding> roundings() {
        return roundings;
    }

    /** Of the messages that have two names, by the short one. */
    public Map<String, String> longNames() {
        return longNames;
    }
}
