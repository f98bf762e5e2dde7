package io.canticle.vcu.formats;

import io.canticle.text.Text;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One log's warnings. Each cause is passed on once, with the first place that has it. */
final class LogWarnings {
    private final Supplier<String> place;
    private final Consumer<String> out;
    private final Set<String> given = new HashSet<>();

    LogWarnings(Supplier<String> place, Consumer<String> out) {
        this.place = place;
        this.out = out;
    }

    /** Causes are kept, so they must not quote values of which a log can have any number. */
    void once(String cause) {
        if (given.add(cause)) {
            out.accept(Text.printable(place.get() + ": " + cause));
        }
    }
}
