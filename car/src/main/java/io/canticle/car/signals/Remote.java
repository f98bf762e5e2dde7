package io.canticle.car.signals;

import io.canticle.can.Protection;
import io.canticle.car.messages.DbcReceiver;
import io.canticle.car.messages.Protections;
import io.canticle.car.messages.ReceivedMessage;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.module.ModuleContext;
import io.canticle.module.Role;
import io.canticle.module.Settings;
import io.canticle.module.Silence;
import io.canticle.module.VehicleModule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;

/**
 * Stands in for a module on another board. It takes that board's telemetry, and publishes each signal that is named
 * after this module. A value that is out of its declared range, or too old, is unknown. A critical remote blocks
 * driving unless sound frames of each of its messages keep coming.
 */
public final class Remote implements VehicleModule, DbcReceiver {
    /** The rule book's limit for a signal that torque depends on. */
    private static final Duration LONGEST_CRITICAL_TIMEOUT = Duration.ofMillis(500);

    private final List<ReceivedMessage> received = new ArrayList<>();

    @Override
    public void init(ModuleContext context) {
        context.role(Role.REMOTE);
        Settings settings = context.settings();
        Dbc dbc = settings.dbc("dbc");
        Duration timeout = settings.duration("timeout", "50 ms", "10 ms", "5 s");
        boolean critical = settings.flag("critical", true);
        List<DbcMessage> messages = dbc.messages().stream()
                .filter(message -> message.fitsAFrame(context.bus().carriesFd())
                        && message.signals().stream().anyMatch(signal -> isFor(context, signal)))
                .toList();
        if (messages.isEmpty()) {
            throw settings.error("dbc", "no signal's name begins with " + context.name() + "_");
        }
        Silence all = critical ? context.silence("silent", timeout) : null;
        if (critical) {
            context.critical();
        }
        if (critical && timeout.compareTo(LONGEST_CRITICAL_TIMEOUT) > 0) {
            settings.refuseUnsafe("timeout", "the rule book allows a critical signal to be lost for 500 ms at most");
        }

        for (DbcMessage message : messages) {
            Protection protection = Protections.of(dbc, message, settings);
            ReceivedMessage receiver = new ReceivedMessage(
                    context,
                    message,
                    protection,
                    new ReceivedMessage.Timing(Duration.ofNanos(1000 * message.cycleUs()), timeout, critical));
            if (all != null) {
                receiver.ends(all);
            }
            if (critical && canWatch(dbc, message, protection != null, timeout, settings) && messages.size() > 1) {
                receiver.watched();
            }
            message.signals().stream()
                    .filter(signal -> isFor(context, signal) && !(protection != null && message.isProtectedBy(signal)))
                    .forEach(signal -> receiver.useOfABoard(signal, publish(context, signal, timeout)));
            received.add(receiver);
        }
    }

    @Override
    public List<Layout> layouts() {
        return received.stream().map(ReceivedMessage::layout).toList();
    }

    private static boolean isFor(ModuleContext context, DbcSignal signal) {
        return Stream.of(signal.name(), signal.shortName()).anyMatch(name -> name.startsWith(context.name() + "_"));
    }

    /** Under its long name, and under its short one too if that differs. */
    private static DoubleConsumer publish(ModuleContext context, DbcSignal signal, Duration timeout) {
        return Stream.of(signal.name(), signal.shortName())
                .distinct()
                .filter(name -> name.startsWith(context.name() + "_"))
                .<DoubleConsumer>map(name ->
                        context.publish(name.substring(context.name().length() + 1), signal.unit(), timeout)::set)
                .reduce(DoubleConsumer::andThen)
                .orElseThrow();
    }

    /**
     * Refuses a critical message that is unsafe. Returns whether it comes often enough to have a timeout of its own.
     */
    private static boolean canWatch(
            Dbc dbc, DbcMessage message, boolean isProtected, Duration timeout, Settings settings) {
        if (!isProtected) {
            settings.refuseUnsafe(
                    "dbc",
                    Protections.place(dbc, message) + " has no alive counter and CRC, so a sender that has frozen"
                            + " would pass for a live one; give it the E2E attributes that"
                            + " docs/reference/signals.md#protecting-a-message describes");
        }
        boolean often = message.cycleUs() > 0 && 2000 * message.cycleUs() <= timeout.toNanos();
        if (!often) {
            settings.refuseUnsafe(
                    "timeout",
                    Protections.place(dbc, message) + " needs a cycle time of half the timeout at most, or its loss"
                            + " cannot be told");
        }
        return often;
    }

    /** 1 while the other board, or any of its messages, is silent. */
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
