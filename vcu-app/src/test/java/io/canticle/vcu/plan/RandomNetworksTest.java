package io.canticle.vcu.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.PortCounter;
import io.canticle.can.PortCounters;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.Simulation;
import io.canticle.sim.SimulatedBus;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Two to six synchronized boards with no fault, with slots and without. {@code -Dnetworks=N} runs more of them. */
@Tag("full")
class RandomNetworksTest {
    private static final long END_NS = 5_000_000_000L;

    /** Followers' clocks wander by a few microseconds, which differs from run to run. */
    private static final long SYNC_NOISE_NS = 15_000;

    private record Network(List<String> boards, RandomDbc dbc) {}

    private record Outcome(long slots, long missed, long dropped, Map<Integer, Long> p99Ns) {}

    @Test
    void aPlannedSlotIsKeptAndMakesNoFrameWorse() {
        List<String> problems = new ArrayList<>();
        int networks = Integer.getInteger("networks", 30);
        int withEverySlot = 0;
        for (int seed = Integer.getInteger("networks.from", 1); seed <= networks; seed++) {
            Network network = network(new Random(seed * 7919L));
            Outcome with = run(network, true);
            Outcome without = run(network, false);
            withEverySlot += with.slots == network.dbc.messages.size() ? 1 : 0;
            List<String> worse = with.p99Ns.entrySet().stream()
                    .filter(each -> each.getValue() > without.p99Ns.get(each.getKey()) + SYNC_NOISE_NS)
                    .map(each -> each + " against " + without.p99Ns.get(each.getKey()))
                    .toList();
            if (with.missed > 0 || with.dropped > without.dropped || !worse.isEmpty()) {
                problems.add(seed + ": " + with.missed + " missed, " + with.dropped + " dropped, worse: " + worse);
            }
        }
        System.out.println(withEverySlot + " of " + networks + " networks have a slot for every frame");
        assertThat(problems).isEmpty();
        assertThat(withEverySlot).isGreaterThan(networks * 2 / 3);
    }

    @SuppressWarnings("DistinctVarargsChecker") // Two draws, which differ.
    private static Network network(Random random) {
        RandomDbc dbc = new RandomDbc(random);
        int count = random.nextInt(2, 7);
        int bitrate = dbc.pick(250_000, 500_000, 500_000, 500_000, 1_000_000);
        int tickMs = dbc.pick(10, 10, 10, 10, 5, 20);
        double bits = bitrate * random.nextDouble(0.05, 0.5);
        for (int i = 0; bits > 0 || i < count; i++) {
            // The first boards send the most.
            int board = i < count ? i : Math.min(random.nextInt(count), random.nextInt(count));
            bits -= dbc.add("N" + board, tickMs * dbc.pick(1, 1, 2, 2, 3, 5, 10));
        }
        List<Integer> addresses =
                new ArrayList<>(IntStream.rangeClosed(1, 9).boxed().toList());
        Collections.shuffle(addresses, random);
        int master = random.nextInt(count);
        List<String> boards = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            boards.add("""
                    version = 2
                    board = { name = "b%d", tick = "%d ms", tasks_per_bus = 200 }
                    buses.v = { port = "sim", bitrate = "%d"%s }
                    service.address = %d
                    sync = { role = "%s"%s }
                    simulation = { clock_error = "%d ppm", starts_at = "%d ms" }
                    modules.sender = { kind = "dbc", dbc = "v.dbc", node = "N%d" }
                    """.formatted(
                    i,
                    tickMs,
                    bitrate,
                    random.nextBoolean() ? ", int_gpio = 5" : "",
                    addresses.get(i),
                    i == master ? "master" : "follower",
                    i == master && random.nextBoolean() ? ", wait_for = [" + addresses.get((i + 1) % count) + "]" : "",
                    random.nextInt(-100, 100),
                    random.nextInt(300),
                    i));
        }
        return new Network(boards, dbc);
    }

    private static Outcome run(Network network, boolean slots) {
        Map<String, String> files = Map.of("v.dbc", network.dbc.text());
        List<BoardConfig> configs = network.boards.stream()
                .map(text -> new BoardConfig(ConfigText.recorded("board.toml", text, files), false))
                .toList();
        configs.forEach(config -> config.slots = slots);
        long slotted = BoardCheck.of(configs).stream()
                .mapToLong(each -> each.slots().size())
                .sum();
        Map<Integer, List<Long>> startsNs = new HashMap<>();
        try (Simulation simulation = new Simulation(configs, DriverScript.AT_REST)) {
            SimulatedBus wire = simulation.wire("v");
            wire.monitor(frame ->
                    startsNs.computeIfAbsent(frame.id(), _ -> new ArrayList<>()).add(wire.frameStartNs()));
            simulation.runUntil(END_NS);
            List<PortCounters> counters = simulation.boards().stream()
                    .map(board -> board.boot().buses().getFirst().port().counters())
                    .toList();
            return new Outcome(
                    slotted,
                    counters.stream()
                            .mapToLong(each -> each.get(PortCounter.MISSED_SLOTS))
                            .sum(),
                    counters.stream().mapToLong(PortCounters::dropped).sum(),
                    network.dbc.messages.stream()
                            .collect(Collectors.toMap(
                                    RandomDbc.Message::id, each -> p99Ns(startsNs.get(each.id()), each.periodMs()))));
        }
    }

    private static long p99Ns(List<Long> startsNs, int periodMs) {
        long[] errorsNs = IntStream.range(1, startsNs.size())
                .mapToLong(i -> Math.abs(startsNs.get(i) - startsNs.get(i - 1) - periodMs * 1_000_000L))
                .sorted()
                .toArray();
        return errorsNs[(errorsNs.length - 1) * 99 / 100];
    }
}
