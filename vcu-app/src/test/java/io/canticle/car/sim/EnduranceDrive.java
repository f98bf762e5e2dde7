package io.canticle.car.sim;

import io.canticle.car.board.Board;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.config.FaultConfig;
import io.canticle.car.testing.CarRun;
import io.canticle.module.Settings;
import io.canticle.service.Request;
import io.canticle.vcu.support.Examples;
import java.math.BigDecimal;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The three-board example, driven lap after lap by a random driver among random faults, all from one seed. */
final class EnduranceDrive {
    static final int LAP_MS = 30_000;

    private static final int FRONT = 0;
    private static final int REAR = 1;
    private static final int DASH = 2;

    /** How long after a disturbance its effects can last. */
    private static final int AFTERMATH_MS = 300;

    private static final List<FaultConfig.Type> FAULTS = List.of(
            FaultConfig.Type.BUS_OFF,
            FaultConfig.Type.CHIP_RESET,
            FaultConfig.Type.JAM,
            FaultConfig.Type.SPI_LOST,
            FaultConfig.Type.STALL,
            FaultConfig.Type.REBOOT,
            FaultConfig.Type.SILENT,
            FaultConfig.Type.DEVICE_ERROR,
            FaultConfig.Type.PLUG_IN,
            FaultConfig.Type.THROW);

    final Map<FaultConfig.Type, Integer> injected = new EnumMap<>(FaultConfig.Type.class);
    final List<FrameLedger> ledgers;

    private final Random random;
    private final Simulation simulation;
    private final List<BoardConfig> boards;

    /** The milliseconds of the present lap in which a bus or a board is disturbed. */
    private final BitSet disturbed = new BitSet();

    private long lapStartMs;
    long torqueMs;

    EnduranceDrive(long seed, int laps) {
        random = new Random(seed);
        boards = Stream.of("front.toml", "rear.toml", "dash.toml")
                .map(name ->
                        ConfigText.recorded(name, Examples.read(name), Map.of("car.dbc", Examples.read("car.dbc"))))
                .map(text -> new BoardConfig(text, false))
                .toList();
        DriverScript driver = CarRun.script(
                IntStream.range(0, laps).mapToObj(this::drivingOfLap).collect(Collectors.joining()));
        simulation = new Simulation(boards, driver);
        List<Board> boards = simulation.boards();
        ledgers = List.of(
                new FrameLedger(boards.get(FRONT), 0, Set.of(0x600, Request.ID + 2), Set.of(0x0F0)),
                new FrameLedger(boards.get(DASH), 0, Set.of(0x620, Request.ID + 3), Set.of(0x0F0, 0x601)),
                new FrameLedger(
                        boards.get(REAR), 0, Set.of(0x0F0, 0x601, 0x610, Request.ID, Request.ID + 1), Set.of(0x600)),
                new FrameLedger(boards.get(REAR), 1, Set.of(0x201), Set.of(0x181)),
                new FrameLedger(
                        boards.get(REAR), 2, Set.of(0x1801_F340, 0x1806_E5F4), Set.of(0x1860_40F3, 0x18FF_50E5)));
    }

    /** The driver goes through the start sequence whatever state the car is in, and then treads at random. */
    private String drivingOfLap(int lap) {
        StringBuilder rows = new StringBuilder();
        int startMs = lap * LAP_MS;
        row(rows, startMs + 1, 0, 0, 0, false);
        row(rows, startMs + 2500, 0, 0, 40, true);
        row(rows, startMs + 4500, 0, 0, 0, false);
        for (int ms = 5500 + random.nextInt(1500); ms < LAP_MS; ms += 25 + random.nextInt(700)) {
            int first = random.nextInt(3) == 0 ? 0 : random.nextInt(101);
            int second = random.nextInt(10) == 0 ? random.nextInt(-30, 130) : first;
            boolean presses = random.nextInt(15) == 0;
            int brake = presses || random.nextInt(10) == 0 ? 15 + random.nextInt(80) : 0;
            row(rows, startMs + ms, first, second, brake, presses);
            ms += presses ? 1500 : 0;
        }
        return rows.toString();
    }

    private static void row(StringBuilder rows, int ms, int first, int second, int brake, boolean button) {
        rows.append(BigDecimal.valueOf(ms, 3) + "," + first + "," + second + "," + brake + "," + button + "\n");
    }

    void lap() {
        simulation.car().swapBattery();
        disturbed.clear();
        disturbed.set(0, lapStartMs == 0 ? 2000 : 0);
        for (int board = 0; board < boards.size(); board++) {
            // The list of injected faults is for a safety monitor. None reads it here, and it would count as growth.
            simulation.board(board).faults.clear();
            if (simulation.host(board).isTripped()) {
                inject(board, FaultConfig.Type.REBOOT, "", 1, 100);
            }
        }
        // Faults come close together, so that they overlap.
        int aroundMs = random.nextInt(2000, LAP_MS - 4000);
        for (int i = random.nextInt(5); i > 0; i--) {
            injectAny(aroundMs + random.nextInt(300), 1 + random.nextInt(random.nextBoolean() ? 100 : 900));
        }
        for (int ms = 1; ms <= LAP_MS; ms++) {
            simulation.runUntil(1_000_000 * (lapStartMs + ms));
            torqueMs += simulation.car().torque() > 0 ? 1 : 0;
            ledgers.forEach(FrameLedger::sample);
            if (ms % 1000 == 0) {
                boolean calm = disturbed.get(ms - 1000, ms + 1).isEmpty();
                ledgers.forEach(ledger -> ledger.settle(calm));
            }
        }
        lapStartMs += LAP_MS;
    }

    private void injectAny(int atMs, int forMs) {
        FaultConfig.Type type = pick(FAULTS);
        int board = pick(List.of(FRONT, REAR, REAR, DASH));
        switch (type) {
            case SILENT, DEVICE_ERROR -> inject(REAR, type, pick(List.of("inverter", "bms")), atMs, forMs);
            case PLUG_IN -> inject(REAR, type, "charger", atMs, forMs);
            case THROW -> inject(board, type, pick(boards.get(board).modules).name(), atMs, forMs);
            default -> inject(board, type, pick(boards.get(board).buses).name(), atMs, forMs);
        }
    }

    private void inject(int board, FaultConfig.Type type, String target, int atMs, int forMs) {
        injected.merge(type, 1, Integer::sum);
        if (FAULTS.indexOf(type) <= FAULTS.indexOf(FaultConfig.Type.REBOOT)) {
            disturbed.set(atMs, atMs + forMs + AFTERMATH_MS);
        }
        long atNs = 1_000_000 * (lapStartMs + atMs);
        simulation.inject(board, new FaultConfig(type, atNs, 1_000_000L * forMs, target, 0, 0, Settings.of(Map.of())));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    long total(ToLongFunction<FrameLedger> figure) {
        return ledgers.stream().mapToLong(figure).sum();
    }
}
