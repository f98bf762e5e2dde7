package io.canticle.vcu.check;

import io.canticle.can.CanFrame;
import io.canticle.car.config.BusConfig;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ObjLongConsumer;
import java.util.stream.Stream;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** One bus of the configuration: the ids that the board expects and sends there, and its interface in the log. */
final class CheckedBus {
    final String name;
    final boolean isFd;
    /** By {@link LoggedId#key}, each with what takes its frames and their times. */
    final Map<Long, List<ObjLongConsumer<CanFrame>>> expected = new HashMap<>();

    final Set<Long> sent = new HashSet<>();

    @Nullable
    LoggedInterface source;
    /** How its interface was found. */
    String matched = "not in the log";

    /** What came on one of the log's interfaces. */
    static final class LoggedInterface {
        final String name;
        final Long2ObjectHashMap<LoggedId> ids = new Long2ObjectHashMap<>();
        long frames;
        long errorFrames;
        long lastNs = -1;

        LoggedInterface(String name) {
            this.name = name;
        }

        Stream<LoggedId> inOrder() {
            return Arrays.stream(ids.values().toArray(new LoggedId[0])).sorted(Comparator.comparingLong(LoggedId::key));
        }

        long countOf(Set<Long> keys) {
            return keys.stream().filter(key -> ids.containsKey((long) key)).count();
        }
    }

    CheckedBus(BusConfig config) {
        name = config.name();
        isFd = config.portSettings().isFd();
    }

    void connect(LoggedInterface found, String how) {
        source = found;
        matched = how;
    }

    long expectedOn(LoggedInterface other) {
        return other.countOf(expected.keySet());
    }

    boolean uses(long key) {
        return expected.containsKey(key) || sent.contains(key);
    }
}
