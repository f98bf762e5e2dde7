package io.canticle.inspect;

import io.canticle.module.ModuleHost;
import io.canticle.module.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The state that a board is in, as findings name it: its drive's, if it has one. Reading it does not allocate. */
final class CarState {
    private final ModuleHost host;
    private final @Nullable Value drive;
    private final List<String> names = new ArrayList<>(List.of("waiting for time sync", "tripped"));

    CarState(ModuleHost host) {
        this.host = host;
        drive = host.values().stream()
                .filter(value ->
                        value.name().endsWith(".state") && value.labels().contains("drive"))
                .findFirst()
                .orElse(null);
        if (drive != null) {
            drive.labels().stream().limit(Long.SIZE - names.size()).forEach(names::add);
        }
    }

    long nowNs() {
        return host.nowNs();
    }

    /** One bit of a set of states, or none if there is nothing to say. */
    long bit() {
        if (host.isTripped() || !host.isStarted()) {
            return host.isTripped() ? 2 : 1;
        }
        double state = drive == null ? Double.NaN : drive.get();
        return state >= 0 && state < names.size() - 2 ? 4L << (int) state : 0;
    }

    String describe(long states) {
        return states == 0
                ? ""
                : IntStream.range(0, names.size())
                        .map(i -> (i + 2) % names.size())
                        .filter(i -> (states >>> i & 1) != 0)
                        .mapToObj(names::get)
                        .collect(Collectors.joining(
                                ", ", Long.bitCount(states) == 1 ? ", in the state " : ", in the states ", ""));
    }
}
