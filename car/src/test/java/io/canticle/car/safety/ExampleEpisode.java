package io.canticle.car.safety;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.FaultConfig;
import io.canticle.car.search.Episode;
import io.canticle.car.search.Injected;
import io.canticle.car.search.RandomEpisode;
import io.canticle.car.search.SearchedCar;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;

/** An episode on an example car, with what only the tests add: malformed frames, and a mechanic. */
final class ExampleEpisode {
    enum FrameFaultKind {
        REMOTE,
        WRONG_LENGTH,
        OUT_OF_RANGE,
        WRONG_CRC,
        FROZEN,
        LOOPING
    }

    /** Another node sends such frames with this id every 10 ms. */
    record FrameFault(FrameFaultKind kind, int id, int atMs, int forMs) {}

    /** From the end of the faults: for a charger to count as gone and a precharge to run out, and the last start. */
    private static final int REST_MS = 5400;

    private static final int LAST_DRIVE_MS = 4200;
    private static final int AFTER_REBOOT_MS = 3000;
    private static final int PEDALS = 0x600;
    private static final int CHARGER = 0x18FF_50E5;
    private static final Map<List<Object>, SearchedCar> CARS = new ConcurrentHashMap<>();

    final Model model;
    final boolean threeBoards;
    final Episode plan;
    final List<FrameFault> frameFaults = new ArrayList<>();

    /** When a mechanic switches each tripped board off and on, if ever. */
    int repairMs = -1;

    /** A change to each board's configuration. */
    UnaryOperator<String> edit = text -> text;

    private final boolean secondPress;

    ExampleEpisode(Model model, boolean threeBoards, boolean secondPress, int lengthMs) {
        this(model, threeBoards, secondPress, new Episode(secondPress, 1300, lengthMs));
    }

    private ExampleEpisode(Model model, boolean threeBoards, boolean secondPress, Episode plan) {
        this.model = model;
        this.threeBoards = threeBoards;
        this.secondPress = secondPress;
        this.plan = plan;
    }

    /** One of the search's episodes. When its faults are over, the person starts the car once more. */
    static ExampleEpisode random(Model model, long seed, int number) {
        SplittableRandom random = new SplittableRandom(-seed * 1_000_003 - number);
        boolean three = random.nextInt(3) > 0 && model == Model.BAMOCAR;
        boolean secondPress = random.nextBoolean();
        Episode plan = RandomEpisode.of(new ExampleEpisode(model, three, secondPress, 0).car(), seed, number);
        ExampleEpisode episode = new ExampleEpisode(model, three, secondPress, plan);
        if (random.nextInt(3) == 0) {
            int atMs = plan.notes.getFirst().atMs() + random.nextInt(100);
            episode.addFrameFault(random, atMs, 1 + random.nextInt(Math.min(plan.lengthMs() - atMs, 3000)));
        }
        episode.finish(random);
        return episode;
    }

    SearchedCar car() {
        return CARS.computeIfAbsent(List.of(model, threeBoards, secondPress), _ -> new SearchedCar(boards()));
    }

    List<BoardConfig> boards() {
        return model.boards(
                threeBoards, text -> edit.apply(text.replace("second_press = false", "second_press = " + secondPress)));
    }

    /** The board with the inverter and the BMS. */
    String mainBoard() {
        return threeBoards ? "rear" : model.example;
    }

    void inject(FaultConfig.Type type, String target, int atMs, int forMs) {
        plan.injected.add(new Injected(mainBoard(), type, target, atMs, forMs));
    }

    private void finish(SplittableRandom random) {
        int startMs = plan.lengthMs() + REST_MS;
        // An AMK that has restarted switches on only at a standstill.
        plan.feet(plan.lengthMs(), 0, model == Model.AMK ? 60 : 0);
        plan.lengthen(REST_MS + LAST_DRIVE_MS);
        repairMs = startMs - AFTER_REBOOT_MS - 100;
        if (random.nextBoolean()) {
            String board = pick(random, car().boards).name;
            plan.injected.add(new Injected(board, FaultConfig.Type.REBOOT, "", repairMs, 100));
        }
        plan.start(startMs);
        plan.feet(startMs + 3800, 50, 0);
    }

    private void addFrameFault(SplittableRandom random, int atMs, int forMs) {
        int id = threeBoards
                ? pick(
                        random,
                        List.of(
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
                : pick(random, List.of(model.inverterId, model.bmsId, CHARGER));
        FrameFaultKind kind = pick(random, kindsFor(id));
        frameFaults.add(new FrameFault(kind, id, atMs, forMs));
        boolean inPlace = random.nextInt(3) > 0;
        if (inPlace && id == PEDALS) {
            plan.injected.add(new Injected("front", FaultConfig.Type.SPI_LOST, "vehicle", atMs, forMs));
        } else if (inPlace && List.of(model.inverterId, model.bmsId, CHARGER).contains(id)) {
            inject(
                    FaultConfig.Type.SILENT,
                    id == model.inverterId ? "inverter" : id == model.bmsId ? "bms" : "charger",
                    atMs,
                    forMs);
        }
        plan.notes.add(new Episode.Note(atMs, "frames " + kind));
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

    private static <T> T pick(SplittableRandom random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    @Override
    public String toString() {
        return mainBoard() + " " + plan.notes + plan.injected + plan.wireFaults + frameFaults;
    }
}
