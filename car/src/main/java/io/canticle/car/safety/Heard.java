package io.canticle.car.safety;

import io.canticle.can.CanFrame;
import io.canticle.car.devices.BatteryFrames;
import io.canticle.car.devices.ChargerFrames;
import io.canticle.car.devices.SoundFrames;
import java.util.Optional;
import java.util.function.DoubleSupplier;

/** What sound frames have told the board of the pedals and the battery, as they reach its ports. */
final class Heard {
    long pedalFrameMs = Sample.NEVER;
    long pedalsMs = Sample.NEVER;
    long bmsMs = Sample.NEVER;
    BatteryFrames.Relay relay = BatteryFrames.Relay.UNKNOWN;
    boolean bmsFault;
    long bmsOpenedMs = Sample.NEVER;

    /** Whether the relay counts as open only because the board's word on it is unknown. */
    boolean onlyUnknown;

    private final Layout car;
    private final DoubleSupplier boardsWord;
    private final String pedalsBus;
    private final String bmsBus;
    private final String chargerBus;
    private int ticksWithNoWord;

    Heard(Layout car) {
        this.car = car;
        boardsWord = car.value(car.battery, "high_voltage");
        pedalsBus = car.remotePedals == null ? "" : car.remotePedals.bus();
        bmsBus = car.battery == null ? "" : car.battery.bus();
        chargerBus = car.charger == null ? "" : car.charger.bus();
    }

    void onFrame(String bus, CanFrame frame, long nowMs) {
        if (car.pedalFrames != null && bus.equals(pedalsBus)) {
            SoundFrames.Verdict verdict = car.pedalFrames.check(frame, nowMs);
            boolean intact = verdict != SoundFrames.Verdict.UNSOUND;
            pedalFrameMs = intact ? nowMs : pedalFrameMs;
            pedalsMs = intact && verdict != SoundFrames.Verdict.OUT_OF_RANGE ? nowMs : pedalsMs;
        }
        if (car.batteryFrames != null && bus.equals(bmsBus) && car.batteryFrames.hear(frame, nowMs)) {
            bmsMs = nowMs;
            bmsFault = car.batteryFrames.fault;
        }
        if (car.chargerFrames != null && bus.equals(chargerBus)) {
            car.chargerFrames.hear(frame, nowMs);
        }
    }

    /**
     * Where the frames do not say all, the board's word can take high voltage away, but never bring it on. A word that
     * is unknown after only one tick may be back before the drive reads it.
     */
    void step(long nowMs, boolean ticked) {
        double word = boardsWord.getAsDouble();
        ticksWithNoWord = Double.isNaN(word) ? ticksWithNoWord + (ticked ? 1 : 0) : 0;
        boolean wordHolds = word == 1 || (ticksWithNoWord == 1 && hasHighVoltage());
        BatteryFrames frames = car.batteryFrames;
        BatteryFrames.Relay next = frames == null ? BatteryFrames.Relay.CLOSED : frames.relay;
        boolean needsWord = frames == null || !frames.saysAll;
        onlyUnknown = false;
        if (next == BatteryFrames.Relay.CLOSED && needsWord && !wordHolds) {
            next = BatteryFrames.Relay.OPEN;
            onlyUnknown = Double.isNaN(word);
        }
        bmsOpenedMs = next == BatteryFrames.Relay.OPEN && relay.compareTo(next) > 0 ? nowMs : bmsOpenedMs;
        relay = next;
    }

    boolean hasHighVoltage() {
        return relay == BatteryFrames.Relay.CLOSED;
    }

    /** The modules know nothing of what came before their start. */
    void forget() {
        pedalFrameMs = Sample.NEVER;
        pedalsMs = Sample.NEVER;
        bmsMs = Sample.NEVER;
        relay = BatteryFrames.Relay.UNKNOWN;
        bmsFault = false;
        Optional.ofNullable(car.pedalFrames).ifPresent(SoundFrames::forget);
        Optional.ofNullable(car.batteryFrames).ifPresent(BatteryFrames::forget);
        Optional.ofNullable(car.chargerFrames).ifPresent(ChargerFrames::forget);
    }
}
