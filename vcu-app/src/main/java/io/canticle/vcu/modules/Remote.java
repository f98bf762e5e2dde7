package io.canticle.vcu.modules;

import io.canticle.can.CanFrame;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.module.ModuleBus;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Silence;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for a module on another board. It takes that board's telemetry, and publishes each signal that is named
 * after this module. A value that is out of its declared range, or too old, is unknown.
 */
final class Remote implements VehicleModule {
    private @Nullable Silence silence;

    @Override
    public void init(ModuleContext context) {
        Kind.REMOTE.describe(context);
        Settings settings = context.settings();
        Dbc dbc = Dbc.parse(settings.text("dbc", null), settings.file("dbc"));
        Duration timeout = settings.duration("timeout", "50 ms", "10 ms", "5 s");
        if (settings.flag("critical", true)) {
            context.critical();
            silence = context.silence("silent", timeout);
        }
        ModuleBus bus = context.bus();
        String prefix = context.name() + "_";
        List<DbcMessage> messages = dbc.messages().stream()
                .filter(message -> message.isClassic()
                        && message.signals().stream()
                                .anyMatch(signal -> signal.name().startsWith(prefix)))
                .toList();
        if (messages.isEmpty()) {
            throw settings.error("dbc", "no signal's name begins with " + prefix);
        }
        for (DbcMessage message : messages) {
            DbcSignal[] signals = message.signals().stream()
                    .filter(signal -> signal.name().startsWith(prefix))
                    .toArray(DbcSignal[]::new);
            Value[] values = Arrays.stream(signals)
                    .map(signal -> context.publish(signal.name().substring(prefix.length()), signal.unit(), timeout))
                    .toArray(Value[]::new);
            bus.on(message.id(), message.isExtended(), frame -> publish(frame, signals, values));
            bus.expect(message.name(), message.newFrame(), Duration.ofNanos(1000 * message.cycleUs()));
        }
    }

    private void publish(CanFrame frame, DbcSignal[] signals, Value[] values) {
        for (int i = 0; i < signals.length; i++) {
            DbcSignal signal = signals[i];
            double value = signal.get(frame);
            boolean inRange =
                    signal.minimum() == signal.maximum() || (value >= signal.minimum() && value <= signal.maximum());
            values[i].set(inRange ? value : Double.NaN);
        }
        if (silence != null) {
            silence.heard();
        }
    }

    /** 1 while the other board is silent. */
    @Override
    public int status() {
        return silence != null && silence.isSilent() ? 1 : 0;
    }
}
