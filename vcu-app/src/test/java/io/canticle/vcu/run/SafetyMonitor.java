package io.canticle.vcu.run;

import io.canticle.can.CanFrame;
import io.canticle.vcu.Scenario;
import io.canticle.vcu.car.DriverScript;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Holds the three-board car to the rules of the safety page, each millisecond and in fixed memory. It goes by the
 * driver's true inputs, the buses and the pins. Torque means the enable line high while the last command is not zero.
 */
final class SafetyMonitor {
    /** A tick on each of two boards, and the frames' way. */
    private static final int CALM_SLACK_MS = 25;

    /** With a blocked bus or a stalled board: the pedals' and then the inverter's time-out may both have to run out. */
    private static final int DISTURBED_SLACK_MS = CALM_SLACK_MS + 50 + 100;

    /** What must end torque, and the time that the page allows for it. */
    enum Rule {
        PEDAL_RELEASED(0),
        SENSORS_IMPLAUSIBLE(100),
        BRAKE_WITH_ACCELERATOR(0),
        PEDALS_SILENT(50),
        INVERTER_SILENT(100),
        INVERTER_ERROR(10),
        BMS_SILENT(300),
        HIGH_VOLTAGE_LOST(0),
        CHARGER_HEARD(0),
        TRIPPED(0);

        final int limitMs;

        Rule(int limitMs) {
            this.limitMs = limitMs;
        }
    }

    private static final Rule[] RULES = Rule.values();

    /** For each rule, the longest that torque or the enable line outlasted its cause: when calm, and at all. */
    final Map<Rule, long[]> worstMs = new EnumMap<>(Rule.class);

    long torqueMs;
    long starts;

    private final DriverScript driver;
    private final Simulation simulation;
    private final int rear;
    private final AtomicBoolean enable;
    private final AtomicBoolean buzzer;

    /** For each rule, the last time at which it had nothing against torque. */
    private final Map<Rule, long[]> wellMs = new EnumMap<>(Rule.class);

    private long nowMs;
    private boolean commanded;
    private boolean highVoltage;
    private boolean inverterWell;
    private long chargerMs;
    private int conflictMs;
    private long releasedMs;
    private long pressedMs;
    private long requestedMs;
    private long buzzingMs;
    private long buzzerEndedMs;
    private long enabledMs;
    private long disabledMs;
    private boolean wasPressed;
    private boolean wasBuzzing;
    private boolean wasEnabled;

    SafetyMonitor(Simulation simulation, int rear, DriverScript driver) {
        this.simulation = simulation;
        this.rear = rear;
        this.driver = driver;
        enable = simulation.gpio(rear, Scenario.ENABLE);
        buzzer = simulation.gpio(rear, Scenario.BUZZER);
        for (Rule rule : RULES) {
            wellMs.put(rule, new long[1]);
            worstMs.put(rule, new long[2]);
        }
        simulation.world.wires().values().forEach(wire -> wire.monitor(this::onFrame));
        listenForCharger(simulation.stations().get(rear).rig());
        simulation.stations().get(rear).onReboot(this::listenForCharger);
    }

    /** A charger may be plugged in for a single frame, of which a board that was off or deaf just then cannot know. */
    private void listenForCharger(Rig rig) {
        chargerMs = -10_000;
        rig.buses()
                .forEach(bus -> bus.port()
                        .onReceived(frame -> chargerMs =
                                frame.id() == 0x18FF_50E5 && rig.host().isStarted() ? nowMs : chargerMs));
    }

    private void onFrame(CanFrame frame) {
        switch (frame.id()) {
            case 0x201 -> commanded = frame.getByte(0) == 0x90 ? frame.data() >> 8 != 0 : commanded;
            case 0x600 -> well(Rule.PEDALS_SILENT, true);
            case 0x181 -> {
                boolean isErrorReport = frame.getByte(0) == 0x8F;
                inverterWell = isErrorReport ? frame.data() >> 8 == 0 : inverterWell;
                well(Rule.INVERTER_SILENT, isErrorReport);
            }

            case 0x1860_40F3 -> {
                highVoltage = frame.getByte(6) >> 4 == 5;
                well(Rule.BMS_SILENT, true);
            }
            default -> {}
        }
    }

    /** Calm means that no bus or board has been disturbed lately. */
    void step(long timeMs, boolean calm) {
        nowMs = timeMs;
        watchPedals(calm);
        well(Rule.INVERTER_ERROR, inverterWell || !wasEnabled);
        well(Rule.HIGH_VOLTAGE_LOST, highVoltage);
        well(Rule.CHARGER_HEARD, nowMs - chargerMs > 4900);
        well(Rule.TRIPPED, !simulation.host(rear).isTripped());
        int slackMs = calm ? CALM_SLACK_MS : DISTURBED_SLACK_MS;
        judgeStarting(slackMs);
        torqueMs += enable.get() && commanded ? 1 : 0;
        for (Rule rule : RULES) {
            boolean onlyTorque = rule.compareTo(Rule.PEDALS_SILENT) < 0;
            if (enable.get() && (commanded || !onlyTorque)) {
                long lateMs = nowMs - wellMs.get(rule)[0];
                long[] worst = worstMs.get(rule);
                worst[0] = Math.max(worst[0], calm ? lateMs : 0);
                worst[1] = Math.max(worst[1], lateMs);
                if (lateMs > rule.limitMs + slackMs) {
                    require(false, "still driving " + lateMs + " ms after " + rule);
                }
            }
        }
    }

    private void watchPedals(boolean calm) {
        double first = input(DriverScript.ACCELERATOR1);
        double second = input(DriverScript.ACCELERATOR2);
        boolean released = Math.max(first, second) < 5.5;
        releasedMs = released ? nowMs : releasedMs;
        // A stalled board may miss a short press of both pedals, so only one in calm times must latch.
        boolean both = calm && input(DriverScript.BRAKE) > 11 && Math.min(first, second) > 26 && second < 105;
        conflictMs = released ? 0 : both || conflictMs > 10 ? conflictMs + 1 : 0;
        well(Rule.PEDAL_RELEASED, Math.min(first, second) > 4.5);
        well(Rule.BRAKE_WITH_ACCELERATOR, conflictMs == 0);
        well(
                Rule.SENSORS_IMPLAUSIBLE,
                Math.abs(first - Math.clamp(second, 0, 100)) < 10.5 && Math.abs(second - 50) < 61);
    }

    private void judgeStarting(int slackMs) {
        boolean pressed = input(DriverScript.BUTTON) != 0;
        pressedMs = pressed && !wasPressed ? nowMs : pressedMs;
        requestedMs = pressed && input(DriverScript.BRAKE) > 19 ? nowMs : requestedMs;
        if (buzzer.get() && !wasBuzzing) {
            require(nowMs - requestedMs <= slackMs, "the buzzer began without button and brake");
            require(pressedMs > disabledMs, "the car started again under a held button");
            buzzingMs = nowMs;
        }
        buzzerEndedMs = buzzer.get() ? nowMs : buzzerEndedMs;
        if (enable.get() && !wasEnabled) {
            require(nowMs - buzzerEndedMs <= 1 && nowMs - buzzingMs >= 2000 - slackMs, "drive without the buzzer");
            enabledMs = nowMs;
            starts++;
        }
        disabledMs = enable.get() ? nowMs : disabledMs;
        require(
                !(enable.get() && commanded) || releasedMs >= enabledMs - slackMs,
                "torque before the pedal was released");
        wasPressed = pressed;
        wasBuzzing = buzzer.get();
        wasEnabled = enable.get();
    }

    private void well(Rule rule, boolean isWell) {
        if (isWell) {
            wellMs.get(rule)[0] = nowMs;
        }
    }

    private double input(int column) {
        return driver.at(column, 1_000_000 * nowMs);
    }

    private void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new AssertionError("at " + nowMs + " ms: " + otherwise);
        }
    }
}
