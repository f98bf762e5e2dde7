package io.canticle.module;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.sim.ModuleBench;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** A least gap and a counter in sequence, as the other node sees them. */
class StrictReceiverTest {
    private static final Duration PERIOD = Duration.ofMillis(20);
    private static final long GAP_NS = 15_000_000;

    private static List<CanFrame> throughOutages(long seed, boolean strict) {
        Random random = new Random(seed);
        ModuleBench bench = new ModuleBench();
        Protection protection = Protection.profile5(8, 1, 0);
        bench.add(
                "steering",
                context -> {
                    Outbox outbox = context.bus()
                            .outbox("steer", new CanFrame().standard(0x100).data(8, 0))
                            .replacing()
                            .lifetime(PERIOD.multipliedBy(2));
                    if (strict) {
                        outbox.minGap(Duration.ofNanos(GAP_NS)).inSequence(protection);
                    }
                    Protection.Sender sender = protection.sender();
                    context.bus()
                            .every(PERIOD, "steer", () -> {
                                sender.protect(outbox.frame());
                                outbox.send();
                            })
                            .sends(outbox);
                },
                Map.of());
        List<CanFrame> seen = new ArrayList<>();
        for (int i = 0; i < 10; i++) {
            seen.addAll(bench.run(Duration.ofNanos(random.nextLong(60_000_000, 100_000_000))));
            bench.bus().setJammed(true);
            seen.addAll(bench.run(Duration.ofNanos(random.nextLong(90_000_000))));
            bench.bus().setJammed(false);
        }
        return seen;
    }

    private static long leastGapNs(List<CanFrame> frames) {
        return IntStream.range(1, frames.size())
                .mapToLong(i -> frames.get(i).timestampNs() - frames.get(i - 1).timestampNs())
                .min()
                .orElseThrow();
    }

    private static boolean counts(List<CanFrame> frames) {
        return IntStream.range(0, frames.size()).allMatch(i -> frames.get(i).getByte(2) == i);
    }

    @Property(seed = "1", tries = 50)
    void bothHoldThroughAnyJam(@ForAll long seed) {
        List<CanFrame> seen = throughOutages(seed, true);

        assertThat(seen).hasSizeGreaterThan(25);
        assertThat(counts(seen)).isTrue();
        assertThat(leastGapNs(seen)).isGreaterThanOrEqualTo(GAP_NS);
        Protection.Receiver receiver = Protection.profile5(8, 1, 0).receiver(0);
        assertThat(seen.stream().map(receiver::check).toList().subList(1, seen.size()))
                .containsOnly(Protection.Result.SOUND);
    }

    @Test
    void neitherHoldsUnlessItIsAskedFor() {
        List<CanFrame> seen = throughOutages(1, false);

        assertThat(counts(seen)).isFalse();
        assertThat(leastGapNs(seen)).isLessThan(GAP_NS);
    }
}
