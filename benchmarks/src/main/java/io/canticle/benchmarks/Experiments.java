package io.canticle.benchmarks;

import io.canticle.car.support.Units;
import io.canticle.vcu.support.Console;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The simulated figures of the manual. They are the same on every machine. */
final class Experiments {
    private Experiments() {}

    static void sync(double length, Console console) {
        Duration duration = Duration.ofSeconds(Math.max((long) (3600 * length), 10));
        console.print("Simulated: each follower's tick against the master's, over " + Units.time(duration.toNanos()));
        for (int boards : List.of(8, 32)) {
            console.print(boards + " boards: " + SyncAccuracy.measure(boards, duration, true, 1));
            console.out().flush();
        }
        console.print("8 boards, synchronized once: " + SyncAccuracy.measure(8, duration, false, 1));
    }

    /** Returns whether no frame was lost. */
    static boolean buses(double length, Console console) {
        long frames = (long) Math.max(1_000_000 * length, 100);
        console.print("Simulated: " + Units.count(frames) + " back-to-back frames on each of three buses");
        boolean lossless = true;
        for (boolean interrupts : List.of(true, false)) {
            FullBuses result = FullBuses.measure(frames, interrupts);
            console.print((interrupts ? "With INT lines: " : "Polled: ") + Units.count(result.received())
                    + " received, "
                    + Units.count(result.lost()) + " lost, " + Units.count(result.counted())
                    + " counted as dropped; the latest tick was " + Units.time(result.worstLatenessNs()) + " late");
            lossless &= result.received() == 3 * frames && result.counted() == 0;
        }
        FullFdBus fd = FullFdBus.measure(frames);
        console.print("Simulated, on one CAN FD bus at 500 kbit/s and 2 Mbit/s and " + Units.percent(fd.load())
                + " load: " + Units.count(fd.intact()) + " frames of all sizes arrived whole and in order, "
                + Units.count(fd.counted()) + " counted as dropped, " + Units.count(fd.allocatedBytes())
                + " bytes allocated");
        return lossless && fd.intact() == frames && fd.counted() == 0 && fd.allocatedBytes() == 0;
    }

    /** Returns whether every bound held. */
    static boolean bounds(double length, Console console) {
        boolean held = true;
        for (boolean withFd : List.of(false, true)) {
            held &= bounds(length, true, withFd, console);
            held &= bounds(length, false, withFd, console);
        }
        return held;
    }

    private static boolean bounds(double length, boolean slots, boolean withFd, Console console) {
        int sets = (int) Math.max(1000 * length, 10);
        console.note("running " + Units.count(sets, "random set"));
        List<ResponseTightness.Outcome> outcomes = LongStream.range(0, sets)
                .mapToObj(seed -> ResponseTightness.measure(seed, slots, withFd))
                .flatMap(List::stream)
                .toList();
        long[] permille = outcomes.stream()
                .filter(outcome -> outcome.seenNs() > 0)
                .mapToLong(outcome -> 1000 * outcome.seenNs() / outcome.boundNs())
                .sorted()
                .toArray();
        long exceeded = outcomes.stream()
                .filter(outcome -> outcome.seenNs() > outcome.boundNs())
                .count();
        console.print("Simulated, " + (withFd ? "CAN FD mixed with classic, " : "classic, ")
                + (slots ? "with" : "without") + " slots: " + Units.count(sets, "random set") + ", "
                + Units.count(outcomes.size()) + " messages with a bound, " + exceeded + " exceeded");
        console.print("The worst response seen, as a share of wcrt_us: "
                + Stream.of(10, 50, 90, 100)
                        .map(percent ->
                                "p" + percent + " " + Units.percent(Sample.percentile(permille, percent) / 1000.0))
                        .collect(Collectors.joining(", ")));
        return exceeded == 0;
    }
}
