package io.canticle.car.safety;

import io.canticle.car.config.FaultConfig;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** The plan of one run of the example car from power-up: what the person does, and what goes wrong. Times are in ms. */
public final class Episode {
    /** One of a configuration's {@code [[faults]]}, on the board of this name. */
    public record Injected(String board, FaultConfig.Type type, String target, int atMs, int forMs, int takesMs) {
        public Injected(String board, FaultConfig.Type type, String target, int atMs, int forMs) {
            this(board, type, target, atMs, forMs, 0);
        }
    }

    public enum WireFaultKind {
        /** Open with a pull-down, or shorted to ground, a supply or anything else: it reads {@code level}. */
        HELD,
        /** It reads {@code level} counts too much. */
        SHIFTED,
        /** It is shorted to the next sensor's wire, whose share in their common reading is {@code level} percent. */
        SHORTED
    }

    /** A fault of a sensor's wire, which comes for {@code onMs} and goes for {@code offMs} in turn. */
    public record WireFault(WireFaultKind kind, int sensor, int level, int atMs, int forMs, int onMs, int offMs) {
        boolean actsAt(int ms) {
            return ms >= atMs && ms < atMs + forMs && (ms - atMs) % (onMs + offMs) < onMs;
        }
    }

    public enum FrameFaultKind {
        REMOTE,
        WRONG_LENGTH,
        OUT_OF_RANGE,
        WRONG_CRC,
        FROZEN,
        LOOPING
    }

    /** Another node sends such frames with this id every 10 ms. */
    public record FrameFault(FrameFaultKind kind, int id, int atMs, int forMs) {}

    public final Model model;
    public final boolean threeBoards;
    public final boolean secondPress;
    public final int lengthMs;
    public final byte[] pedal;
    public final byte[] brake;

    /** The level on the wire, whoever or whatever makes it. */
    public final BitSet button = new BitSet();

    public final List<Injected> injected = new ArrayList<>();
    public final List<WireFault> wireFaults = new ArrayList<>();
    public final List<FrameFault> frameFaults = new ArrayList<>();

    /** When a mechanic switches each tripped board off and on, if ever. */
    public int repairMs = -1;

    /** Each fault in words, with the time at which it begins. */
    public final List<Note> notes = new ArrayList<>();

    public record Note(int atMs, String kind, String details) {}

    public Episode(boolean threeBoards, boolean secondPress, int lengthMs) {
        this(Model.BAMOCAR, threeBoards, secondPress, lengthMs);
    }

    /** Only the Bamocar's car comes on three boards. */
    public Episode(Model model, boolean threeBoards, boolean secondPress, int lengthMs) {
        this.model = model;
        this.threeBoards = threeBoards;
        this.secondPress = secondPress;
        this.lengthMs = lengthMs;
        pedal = new byte[lengthMs + 1];
        brake = new byte[lengthMs + 1];
    }

    /** The board with the inverter and the BMS. */
    public String mainBoard() {
        return threeBoards ? "rear" : model.example;
    }

    /** From this time on. */
    public void feet(int atMs, int pedalPercent, int brakePercent) {
        Arrays.fill(pedal, Math.min(atMs, pedal.length), pedal.length, (byte) pedalPercent);
        Arrays.fill(brake, Math.min(atMs, brake.length), brake.length, (byte) brakePercent);
    }

    public void press(int atMs, int forMs) {
        button.set(atMs, atMs + forMs);
    }

    /** The whole start sequence. The car is in drive 3.6 s later, at the latest. */
    public void start(int atMs) {
        feet(atMs, 0, 40);
        if (secondPress) {
            press(atMs, 200);
            press(atMs + 1300, 200);
        } else {
            press(atMs, 1500);
        }
        feet(atMs + 1500, 0, 0);
    }

    public void inject(FaultConfig.Type type, String target, int atMs, int forMs) {
        injected.add(new Injected(mainBoard(), type, target, atMs, forMs));
    }

    /** The brake, which slows the car, and the button's wire, as an inputs file's rows. */
    public String rows() {
        StringBuilder rows = new StringBuilder();
        for (int ms = 1; ms <= lengthMs; ms++) {
            if (brake[ms] != brake[ms - 1] || button.get(ms) != button.get(ms - 1) || ms == 1) {
                rows.append(BigDecimal.valueOf(ms, 3) + ",0,0," + brake[ms] + "," + button.get(ms) + "\n");
            }
        }
        return rows.toString();
    }

    /** Fills in the driver's feet and the three wires. */
    public void read(int ms, Sample car) {
        car.pedal = pedal[ms];
        car.buttonClosed = button.get(ms);
        car.acceleratorFaults = 0;
        for (int sensor = 0; sensor < 3; sensor++) {
            car.counts[sensor] = Sample.counts(sensor, sensor < 2 ? pedal[ms] : brake[ms]);
        }
        for (WireFault fault : wireFaults) {
            if (fault.actsAt(ms)) {
                apply(fault, car.counts);
                car.acceleratorFaults += fault.sensor() < 2 || fault.kind() == WireFaultKind.SHORTED ? 1 : 0;
            }
        }
    }

    private static void apply(WireFault fault, int[] counts) {
        int sensor = fault.sensor();
        int next = (sensor + 1) % 3;
        switch (fault.kind()) {
            case HELD -> counts[sensor] = fault.level();
            case SHIFTED -> counts[sensor] = Math.clamp(counts[sensor] + (long) fault.level(), 0, 1023);
            case SHORTED -> {
                counts[sensor] += (counts[next] - counts[sensor]) * fault.level() / 100;
                counts[next] = counts[sensor];
            }
        }
    }
}
