package io.canticle.car.messages;

import io.canticle.module.ModuleContext;
import io.canticle.module.Silence;
import java.time.Duration;
import java.util.function.DoubleConsumer;

/** Blocks driving while a multiplexed signal does not come. Its message can go on without its page. */
public record WatchedPage(Silence silence) implements DoubleConsumer {
    public WatchedPage(ModuleContext context, Signal signal, Duration timeout) {
        this(context.silence("the page with " + signal.name() + " is silent", timeout));
    }

    @Override
    public void accept(double number) {
        if (!Double.isNaN(number)) {
            silence.heard();
        }
    }
}
