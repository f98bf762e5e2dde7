package io.canticle.analysis;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The bus time that some streams can ask for in a window. Streams with one period and jitter are kept as one. */
final class Demand {
    private final Map<List<Long>, Integer> places = new HashMap<>();
    private long[] periodsNs = new long[8];
    private long[] jittersNs = new long[8];
    private long[] costsNs = new long[8];
    private double load;

    void add(FrameStream stream) {
        int place = places.computeIfAbsent(List.of(stream.periodNs(), stream.jitterNs()), _ -> places.size());
        if (place == periodsNs.length) {
            periodsNs = Arrays.copyOf(periodsNs, 2 * place);
            jittersNs = Arrays.copyOf(jittersNs, 2 * place);
            costsNs = Arrays.copyOf(costsNs, 2 * place);
        }
        periodsNs[place] = stream.periodNs();
        jittersNs[place] = stream.jitterNs();
        costsNs[place] += stream.costNs();
        load += (double) stream.costNs() / stream.periodNs();
    }

    long within(long windowNs) {
        long sumNs = 0;
        for (int i = places.size() - 1; i >= 0; i--) {
            long spanNs = windowNs + jittersNs[i];
            sumNs += spanNs <= periodsNs[i] ? costsNs[i] : Math.ceilDiv(spanNs, periodsNs[i]) * costsNs[i];
        }
        return sumNs;
    }

    double load() {
        return load;
    }
}
