package io.canticle.car.search;

import static java.util.Objects.requireNonNull;

import io.canticle.car.config.FaultConfig;
import io.canticle.car.search.Episode.WireFault;
import io.canticle.car.search.Episode.WireFaultKind;
import io.canticle.car.sim.WiredSwitch;
import io.canticle.car.support.Names;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Draws an episode from a seed. One to three faults strike close together in one state of the car, while the person
 * goes on treading and pressing. */
public final class RandomEpisode {
    private final SplittableRandom random;
    private final SearchedCar car;
    private final Episode episode;

    private RandomEpisode(SearchedCar car, long seed, int number) {
        this.car = car;
        random = new SplittableRandom(seed * 1_000_003 + number);
        int startMs = 1500 + random.nextInt(1000);
        int state = random.nextInt(10);
        boolean charges = state >= 8 && car.faults.containsKey(FaultConfig.Type.PLUG_IN);
        int aroundMs =
                switch (state) {
                    case 0 -> 1 + random.nextInt(1200);
                    case 1, 2 -> startMs + random.nextInt(car.gapMs + 300);
                    case 3 -> startMs + car.gapMs + random.nextInt(2300);
                    default -> startMs + 1200 + (charges ? 0 : car.gapMs - 700 + car.buzzerMs) + random.nextInt(2500);
                };
        int spreadMs = random.nextInt(4) == 0 ? 1500 : 120;
        int[] atMs = random.ints(1 + random.nextInt(3), aroundMs, aroundMs + spreadMs)
                .toArray();
        int[] forMs = IntStream.of(atMs).map(_ -> length()).toArray();
        // Now and then nobody comes back for a while.
        int afterMs = random.nextInt(25) == 0 ? 36_000 : 500 + random.nextInt(5000);
        int endMs = afterMs
                + IntStream.range(0, atMs.length)
                        .map(i -> atMs[i] + forMs[i])
                        .max()
                        .orElseThrow();
        episode = new Episode(car.secondPress, car.gapMs, endMs);
        int readyMs = startMs + car.gapMs + 350 + car.buzzerMs;
        if (charges) {
            Injected plug = pick(requireNonNull(car.faults.get(FaultConfig.Type.PLUG_IN)));
            episode.injected.add(
                    new Injected(plug.board(), plug.type(), plug.target(), startMs - 500, endMs - startMs + 500));
            episode.press(startMs + 1000, 150);
            act(startMs + 4000, endMs);
        } else if (afterMs > 30_000) {
            episode.feet(startMs, 0, 50);
            episode.press(startMs, 200);
            episode.wire(WiredSwitch.Job.HIGH_VOLTAGE_BUTTON).set(startMs, startMs + 200);
        } else {
            episode.start(startMs);
            act(readyMs, aroundMs - 100);
            if (aroundMs > readyMs + 150) {
                // So that there is torque to lose.
                episode.feet(aroundMs - 100, 0, 0);
                episode.feet(aroundMs - 60, 30 + random.nextInt(71), 0);
            }
            act(Math.max(readyMs, aroundMs + random.nextInt(300)), endMs);
        }
        episode.button.clear(endMs, Integer.MAX_VALUE);
        bounce(endMs);
        IntStream.range(0, atMs.length).forEach(i -> addFault(atMs[i], forMs[i]));
        car.columns.switches().forEach(other -> work(other.job(), aroundMs, endMs));
    }

    /** Now and then the person works another switch, or its wire has a fault. */
    private void work(WiredSwitch.Job job, int aroundMs, int endMs) {
        int atMs = random.nextBoolean() ? aroundMs + random.nextInt(300) : 1 + random.nextInt(endMs);
        if (job == WiredSwitch.Job.MODE) {
            episode.modes.put(atMs, random.nextInt(1000));
        } else if (random.nextInt(4) == 0) {
            episode.wire(job).set(atMs, atMs + length(), random.nextInt(4) != 0);
            note(atMs, Names.words(job));
        }
    }

    public static Episode of(SearchedCar car, long seed, int number) {
        return new RandomEpisode(car, seed, number).episode;
    }

    /** From a millisecond to three minutes, evenly on a logarithmic scale within each class. */
    private int length() {
        int kind = random.nextInt(100);
        double least = kind < 8 ? 1 : kind < 60 ? 10 : kind < 88 ? 150 : kind < 98 ? 2000 : 20_000;
        double most = kind < 8 ? 10 : kind < 60 ? 150 : kind < 88 ? 2000 : kind < 98 ? 20_000 : 180_000;
        return (int) (least * Math.pow(most / least, random.nextDouble()));
    }

    private void act(int fromMs, int toMs) {
        for (int ms = fromMs; ms < toMs; ms += 15 + random.nextInt(400)) {
            int action = random.nextInt(30);
            if (action == 0) {
                episode.start(ms);
                ms += car.gapMs + 200 + random.nextInt(2500);
            } else if (action == 1) {
                episode.press(ms, 40 + random.nextInt(900));
            } else if (action == 2) {
                // Flat out for long enough to reach full power.
                episode.feet(ms, 0, 0);
                episode.feet(ms + 50, 100, 0);
                ms += random.nextInt(4000);
            } else if (action < 6) {
                episode.feet(ms, random.nextBoolean() ? 0 : random.nextInt(101), 5 + random.nextInt(90));
            } else {
                episode.feet(ms, action < 12 ? 0 : random.nextInt(101), 0);
            }
        }
    }

    /** Half of the edges chatter for up to 8 ms. */
    private void bounce(int endMs) {
        for (int ms = 1; ms < endMs - 10; ms++) {
            if (episode.button.get(ms) != episode.button.get(ms - 1) && random.nextBoolean()) {
                for (int last = ms + 8; ms < last; ms++) {
                    episode.button.set(ms, random.nextBoolean());
                }
            }
        }
    }

    private void addFault(int atMs, int forMs) {
        int family = random.nextInt(10);
        if (family < 7) {
            addInjected(atMs, forMs);
        } else if (family < 9) {
            addWireFault(atMs, forMs);
        } else {
            addButtonFault(atMs, forMs);
        }
    }

    private void addInjected(int atMs, int forMs) {
        Injected fault = pick(pick(List.copyOf(car.faults.values())));
        FaultConfig.Type type = fault.type();
        int level = type == FaultConfig.Type.SLOW
                ? pick(List.of(9, 10, 12, 20, 35, 100, 150))
                : type == FaultConfig.Type.SLIPPERY ? random.nextInt(60) : 0;
        episode.injected.add(new Injected(
                fault.board(),
                type,
                fault.target(),
                atMs,
                type == FaultConfig.Type.STALL ? Math.min(forMs, 5000) : forMs,
                level));
        note(atMs, type.key());
    }

    private void addWireFault(int atMs, int forMs) {
        int highest = car.inputs.highestCounts();
        WireFaultKind kind = pick(List.of(WireFaultKind.values()));
        int level =
                switch (kind) {
                    case HELD -> pick(List.of(0, highest, random.nextInt(highest + 1)));
                    case SHIFTED -> random.nextInt(-highest / 7, highest / 7);
                    case SHORTED -> pick(List.of(0, 50, 100, random.nextInt(101)));
                };
        boolean comesAndGoes = random.nextInt(3) == 0;
        episode.wireFaults.add(new WireFault(
                kind,
                random.nextInt(3),
                level,
                atMs,
                forMs,
                comesAndGoes ? 3 + random.nextInt(70) : forMs,
                comesAndGoes ? 3 + random.nextInt(150) : 0));
        note(atMs, "wire " + kind);
    }

    /** Spikes and drop-outs last up to 25 ms and are more than two ticks apart. Faster ones can pass for a press. */
    private void addButtonFault(int atMs, int forMs) {
        boolean closed = random.nextBoolean();
        boolean chatters = random.nextBoolean();
        episode.button.set(atMs, atMs + forMs, closed);
        for (int ms = atMs + 25; chatters && ms < atMs + forMs - 50; ms += 46 + random.nextInt(200)) {
            episode.button.set(ms, ms + 1 + random.nextInt(25), !closed);
        }
        note(atMs, "button " + (chatters ? "chatters" : "stuck"));
    }

    private void note(int atMs, String kind) {
        episode.notes.add(new Episode.Note(atMs, kind));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
