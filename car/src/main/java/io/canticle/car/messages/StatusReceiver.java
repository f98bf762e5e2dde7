package io.canticle.car.messages;

import io.canticle.module.ModuleContext;
import io.canticle.module.Value;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Receives what a {@link StatusLayout} describes, and publishes its readings. Each message that comes often enough is
 * critical.
 */
public final class StatusReceiver {
    /** A value from a message that is too slow to be critical lasts this many of its periods. */
    private static final int PERIODS_OF_A_SLOW_VALUE = 3;

    public final Map<String, Value> values = new HashMap<>();

    private final ReceivedMessage[] messages;

    /** Each flag's target gets the number of its signal. The action runs after each frame. */
    public StatusReceiver(
            ModuleContext context,
            StatusLayout layout,
            Duration timeout,
            Function<StatusLayout.Flag, DoubleConsumer> targets,
            Runnable afterFrame) {
        messages = layout.messages().stream()
                .map(message -> {
                    Duration period = layout.period(message);
                    boolean critical = period.multipliedBy(2).compareTo(timeout) <= 0;
                    Duration maxAge = critical ? timeout : period.multipliedBy(PERIODS_OF_A_SLOW_VALUE);
                    ReceivedMessage received = new ReceivedMessage(
                                    context,
                                    message,
                                    layout.protection(message),
                                    new ReceivedMessage.Timing(period, maxAge, critical))
                            .watched()
                            .afterEachFrame(afterFrame);
                    for (StatusLayout.Flag flag : layout.flags()) {
                        if (flag.signal().message().equals(message)) {
                            MessageKeys.requireTwoPeriods(message, context.settings(), period, timeout);
                            received.need(flag.signal(), targets.apply(flag));
                        }
                    }
                    layout.readings.forEach((name, reading) -> {
                        if (reading.signal().message().equals(message)) {
                            Value value = context.publish(name, reading.unit(), maxAge)
                                    .critical(critical);
                            values.put(name, value);
                            received.use(reading.signal(), number -> value.set(reading.toValue(number)));
                        }
                    });
                    return received;
                })
                .toArray(ReceivedMessage[]::new);
    }

    /** Call it in each run of a task. */
    public void check() {
        for (ReceivedMessage message : messages) {
            message.check();
        }
    }

    /** Whether a critical message is missing, as it is before the first frame. */
    public boolean isSilent() {
        for (ReceivedMessage message : messages) {
            if (message.isBlocking()) {
                return true;
            }
        }
        return false;
    }

    public List<DbcReceiver.Layout> layouts() {
        return Stream.of(messages).map(ReceivedMessage::layout).toList();
    }
}
