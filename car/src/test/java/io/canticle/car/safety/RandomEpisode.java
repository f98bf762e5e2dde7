package io.canticle.car.safety;

import io.canticle.car.config.FaultConfig;
import io.canticle.car.safety.Episode.FrameFault;
import io.canticle.car.safety.Episode.FrameFaultKind;
import io.canticle.car.safety.Episode.Injected;
import io.canticle.car.safety.Episode.WireFault;
import io.canticle.car.safety.Episode.WireFaultKind;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Draws an episode from a seed. One to three faults strike close together in one state of the car, while the person
 * goes on treading and pressing. When all are over, the person starts the car once more, and it must drive.
 */
public final class RandomEpisode {
    /** From the end of the faults: for a charger to count as gone and a precharge to run out, and the last start. */
    private static final int REST_MS = 5400;

    private static final int LAST_DRIVE_MS = 4200;
    private static final int AFTER_REBOOT_MS = 3000;
    private static final int PEDALS = 0x600;
    private static final int CHARGER = 0x18FF_50E5;

    /**
     * The wire faults stand for a sensor or a converter that fails, and the self-test finds the last two. Settings do
     * not go back to the factory's in a drive.
     */
    private static final List<FaultConfig.Type> LEFT_OUT = List.of(
            FaultConfig.Type.SENSOR,
            FaultConfig.Type.ADC_LOST,
            FaultConfig.Type.FACTORY_SETTINGS,
            FaultConfig.Type.SLIPPERY,
            FaultConfig.Type.WELDED,
            FaultConfig.Type.SHUTDOWN_OPEN,
            FaultConfig.Type.WRONG_CRYSTAL,
            FaultConfig.Type.INT_MISWIRED);

    private final SplittableRandom random;
    private final Model model;
    private final Episode episode;

    private RandomEpisode(Model model, long seed, int number) {
        this.model = model;
        random = new SplittableRandom(seed * 1_000_003 + number);
        int startMs = 1500 + random.nextInt(1000);
        int state = random.nextInt(10);
        boolean charges = state >= 8;
        int aroundMs =
                switch (state) {
                    case 0 -> 1 + random.nextInt(1200);
                    case 1, 2 -> startMs + random.nextInt(1600);
                    case 3 -> startMs + 1300 + random.nextInt(2300);
                    default -> startMs + 1200 + (charges ? 0 : 2600) + random.nextInt(2500);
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
        episode = new Episode(
                model,
                random.nextInt(3) > 0 && model == Model.BAMOCAR,
                random.nextBoolean(),
                endMs + REST_MS + LAST_DRIVE_MS);

        if (charges) {
            episode.inject(FaultConfig.Type.PLUG_IN, "charger", startMs - 500, endMs - startMs + 500);
            episode.press(startMs + 1000, 150);
            act(startMs + 4000, endMs);
        } else if (afterMs > 30_000) {
            episode.feet(startMs, 0, 40);
            episode.press(startMs, 200);
        } else {
            episode.start(startMs);
            act(startMs + 3650, aroundMs - 100);
            if (aroundMs > startMs + 3800) {
                // So that there is torque to lose.
                episode.feet(aroundMs - 100, 0, 0);
                episode.feet(aroundMs - 60, 30 + random.nextInt(71), 0);
            }
            act(Math.max(startMs + 3650, aroundMs + random.nextInt(300)), endMs);
        }
        episode.button.clear(endMs, episode.lengthMs + endMs);
        bounce(endMs);
        IntStream.range(0, atMs.length).forEach(i -> addFault(atMs[i], forMs[i]));
        finish(endMs);
    }

    public static Episode of(Model model, long seed, int number) {
        return new RandomEpisode(model, seed, number).episode;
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
                ms += 1500 + random.nextInt(2500);
            } else if (action == 1) {
                episode.press(ms, 40 + random.nextInt(900));
            } else if (action < 5) {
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

    private void finish(int endMs) {
        int startMs = endMs + REST_MS;
        // An AMK that has restarted switches on only at a standstill.
        episode.feet(endMs, 0, model == Model.AMK ? 60 : 0);
        episode.repairMs = startMs - AFTER_REBOOT_MS - 100;
        if (random.nextBoolean()) {
            episode.injected.add(new Injected(anyBoard(), FaultConfig.Type.REBOOT, "", episode.repairMs, 100));
        }
        episode.start(startMs);
        episode.feet(startMs + 3800, 50, 0);
    }

    private void addFault(int atMs, int forMs) {
        int family = random.nextInt(10);
        if (family < 5) {
            addInjected(atMs, forMs);
        } else if (family < 7) {
            addWireFault(atMs, forMs);
        } else if (family < 8) {
            addButtonFault(atMs, forMs);
        } else {
            addFrameFault(atMs, forMs);
        }
    }

    private void addInjected(int atMs, int forMs) {
        FaultConfig.Type type = pick(List.of(FaultConfig.Type.values()).stream()
                .filter(each -> !LEFT_OUT.contains(each))
                .filter(each -> model != Model.AMK || each != FaultConfig.Type.WRITE_PROTECTED)
                .filter(each -> model == Model.CASCADIA || each != FaultConfig.Type.RECYCLE_POWER)
                .toList());
        String board =
                switch (type) {
                    case SILENT, DEVICE_ERROR, DEVICE_RESET, WRITE_PROTECTED, RECYCLE_POWER, PLUG_IN ->
                        episode.mainBoard();
                    default -> anyBoard();
                };
        String target =
                switch (type) {
                    case SILENT, DEVICE_ERROR -> pick(List.of("inverter", "bms", "charger"));
                    case DEVICE_RESET, WRITE_PROTECTED, RECYCLE_POWER -> "inverter";
                    case PLUG_IN -> "charger";
                    case THROW, SLOW -> pick(modulesOf(board));
                    case STALL, REBOOT -> "";
                    default -> pick(busesOf(board));
                };
        int takesMs = type == FaultConfig.Type.SLOW ? pick(List.of(9, 10, 12, 20, 35, 100, 150)) : 0;
        episode.injected.add(new Injected(board, type, target, atMs, forMs, takesMs));
        note(atMs, type.key(), episode.injected.getLast());
    }

    private static List<String> modulesOf(String board) {
        return switch (board) {
            case "front" -> List.of("pedals", "telemetry");
            case "dash" -> List.of("drive", "lamps");
            case "cascadia", "amk" -> List.of("pedals", "limiter", "drive", "inverter", "bms", "charger", "dash");
            default -> List.of("pedals", "drive", "inverter", "bms", "charger", "telemetry");
        };
    }

    private static List<String> busesOf(String board) {
        return switch (board) {
            case "car" -> List.of("motor", "motor", "bms", "bms", "datalogger");
            case "cascadia", "amk" -> List.of("motor", "battery");
            case "rear" -> List.of("vehicle", "motor", "bms");
            default -> List.of("vehicle");
        };
    }

    private String anyBoard() {
        return episode.threeBoards ? pick(List.of("front", "front", "rear", "rear", "rear", "dash")) : model.example;
    }

    private void addWireFault(int atMs, int forMs) {
        WireFaultKind kind = pick(List.of(WireFaultKind.values()));
        int level =
                switch (kind) {
                    case HELD -> pick(List.of(0, 1023, random.nextInt(1024)));
                    case SHIFTED -> random.nextInt(-150, 151);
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
        note(atMs, "wire " + kind, episode.wireFaults.getLast());
    }

    /** Spikes and drop-outs last up to 25 ms and are more than two ticks apart. Faster ones can pass for a press. */
    private void addButtonFault(int atMs, int forMs) {
        boolean closed = random.nextBoolean();
        boolean chatters = random.nextBoolean();
        episode.button.set(atMs, atMs + forMs, closed);
        for (int ms = atMs + 25; chatters && ms < atMs + forMs - 50; ms += 46 + random.nextInt(200)) {
            episode.button.set(ms, ms + 1 + random.nextInt(25), !closed);
        }
        note(atMs, "button " + (chatters ? "chatters" : "stuck"), (closed ? "closed for " : "open for ") + forMs);
    }

    private void addFrameFault(int atMs, int forMs) {
        int id = episode.threeBoards
                ? pick(List.of(
                        PEDALS,
                        PEDALS,
                        PEDALS,
                        model.inverterId,
                        model.bmsId,
                        CHARGER,
                        0x601,
                        0x0F0,
                        0x1FFF_FF00,
                        0x1FFF_FF02))
                : pick(List.of(model.inverterId, model.bmsId, CHARGER));
        FrameFaultKind kind = pick(kindsFor(id));
        episode.frameFaults.add(new FrameFault(kind, id, atMs, forMs));
        boolean inPlace = random.nextInt(3) > 0;
        if (inPlace && id == PEDALS) {
            episode.injected.add(new Injected("front", FaultConfig.Type.SPI_LOST, "vehicle", atMs, forMs));
        } else if (inPlace && List.of(model.inverterId, model.bmsId, CHARGER).contains(id)) {
            episode.inject(
                    FaultConfig.Type.SILENT,
                    id == model.inverterId ? "inverter" : id == model.bmsId ? "bms" : "charger",
                    atMs,
                    forMs);
        }
        note(atMs, "frames " + kind, "%X for %d%s".formatted(id, forMs, inPlace ? ", in place of the sender's" : ""));
    }

    /** Those that the receiver can tell from a sound frame. */
    private static List<FrameFaultKind> kindsFor(int id) {
        List<FrameFaultKind> all = List.of(FrameFaultKind.values());
        return switch (id) {
            case PEDALS, 0x601 -> all;
            case 0x0AB, 0x288 -> all.subList(0, 2);
            case 0x6B0 -> List.of(FrameFaultKind.REMOTE, FrameFaultKind.WRONG_LENGTH, FrameFaultKind.WRONG_CRC);
            case 0x411 ->
                all.stream().filter(kind -> kind != FrameFaultKind.OUT_OF_RANGE).toList();
            default -> all.subList(0, 3);
        };
    }

    private void note(int atMs, String kind, Object details) {
        episode.notes.add(new Episode.Note(atMs, kind, details.toString()));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
