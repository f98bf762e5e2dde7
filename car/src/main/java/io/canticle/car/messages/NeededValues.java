package io.canticle.car.messages;

import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * Names each of some values that stays unknown. On a blocked board it is quiet, since an interlock already says what is
 * wrong.
 */
public final class NeededValues {
    /** As long as a device gets to be heard for the first time. */
    private static final long UNKNOWN_FOR_NS = 1_000_000_000;

    private static final class Needed {
        final Value value;
        final Event missing;
        long unknownNs;

        Needed(Value value, Event missing) {
            this.value = value;
            this.missing = missing;
        }
    }

    private final ModuleContext context;
    private final String consequence;
    private final List<Needed> all = new ArrayList<>();
    private long checkedNs;

    /** Each report is the subject, and then these words. */
    public NeededValues(ModuleContext context, String consequence) {
        this.context = context;
        this.consequence = consequence;
    }

    public void add(String subject, Value value) {
        all.add(new Needed(value, context.fault(subject + " " + consequence)));
    }

    /**
     * Watches the module's own value, if a critical module reads it or one of the others that the same frame brings.
     */
    public void addIfRead(String subject, Value value, Value... others) {
        List<String> names = Stream.concat(Stream.of(value), Stream.of(others))
                .map(Value::name)
                .toList();
        context.onceSetUp(peers -> {
            if (peers.stream().anyMatch(peer -> peer.critical() && !Collections.disjoint(peer.reads(), names))) {
                add(subject, value);
            }
        });
    }

    /** Call it in each run of a task. */
    public void check() {
        long sinceNs = context.sinceStartNs() - checkedNs;
        checkedNs += sinceNs;
        for (int i = 0; i < all.size(); i++) {
            Needed needed = all.get(i);
            boolean wasReported = needed.unknownNs >= UNKNOWN_FOR_NS;
            needed.unknownNs =
                    !Double.isNaN(needed.value.get()) ? 0 : needed.unknownNs + (context.isBlocked() ? 0 : sinceNs);
            if (needed.unknownNs >= UNKNOWN_FOR_NS && !wasReported) {
                needed.missing.report();
            }
            needed.missing.showAsBlocking(needed.unknownNs >= UNKNOWN_FOR_NS);
        }
    }
}
