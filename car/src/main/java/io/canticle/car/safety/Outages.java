package io.canticle.car.safety;

import io.canticle.can.PortState;
import io.canticle.car.board.OpenBus;
import io.canticle.car.config.FaultConfig;
import io.canticle.car.sim.SimulatedBoard;
import java.util.List;

/** Knows when the board cannot use a bus, through no fault of its modules. */
final class Outages {
    private final List<SimulatedBoard> boards;
    private final SimulatedBoard main;
    private long slowUntilMs = Sample.NEVER;

    Outages(List<SimulatedBoard> boards, SimulatedBoard main) {
        this.boards = boards;
        this.main = main;
    }

    static boolean lasts(SimulatedBoard board, FaultConfig.Type type, long nowMs) {
        for (FaultConfig fault : board.faults) {
            if (fault.type() == type && nowMs >= millis(fault.atNs()) && nowMs < millis(fault.atNs() + fault.forNs())) {
                return true;
            }
        }
        return false;
    }

    /** Whether a fault of the converter or a sensor comes or goes now. A tick at that instant still reads as before. */
    static boolean changesReadings(SimulatedBoard board, long nowMs) {
        for (FaultConfig fault : board.faults) {
            if ((fault.type() == FaultConfig.Type.SENSOR || fault.type() == FaultConfig.Type.ADC_LOST)
                    && (nowMs == millis(fault.atNs()) || nowMs == millis(fault.atNs() + fault.forNs()))) {
                return true;
            }
        }
        return false;
    }

    /** When an inverter last restarted or lost its settings. */
    static long changedMs(Part inverter, long nowMs) {
        long changedMs = Sample.NEVER;
        for (FaultConfig fault : inverter.on().faults) {
            boolean changes =
                    fault.type() == FaultConfig.Type.DEVICE_RESET || fault.type() == FaultConfig.Type.FACTORY_SETTINGS;
            if (changes && millis(fault.atNs()) <= nowMs) {
                changedMs = Math.max(changedMs, millis(fault.atNs()));
            }
        }
        return changedMs;
    }

    private static long millis(long nanos) {
        return Math.ceilDiv(nanos, 1_000_000);
    }

    /** Slow code holds the ports up as a stall does, but only until its module is stopped. */
    void step(long nowMs) {
        long takesMs = 0;
        for (FaultConfig fault : main.faults) {
            if (fault.type() == FaultConfig.Type.SLOW
                    && touches(fault, fault.forNs(), nowMs)
                    && main.board.boot().host().modules().stream()
                            .anyMatch(module -> module.name().equals(fault.target()) && !module.isStopped())) {
                takesMs += millis(1000L * fault.level());
            }
        }
        slowUntilMs = takesMs > 0 ? Math.max(slowUntilMs, nowMs + takesMs + 2) : slowUntilMs;
    }

    static boolean isOut(OpenBus bus) {
        return bus.port().state() == PortState.BUS_OFF || bus.port().state() == PortState.DOWN;
    }

    boolean works(String bus, long nowMs) {
        for (OpenBus open : main.board.boot().buses()) {
            if (open.name().equals(bus) && isOut(open)) {
                return false;
            }
        }
        for (SimulatedBoard board : boards) {
            for (FaultConfig fault : board.faults) {
                boolean disturbs =
                        switch (fault.type()) {
                            case JAM, BUS_OFF, SPI_LOST, WRONG_CRYSTAL, INT_MISWIRED ->
                                fault.target().equals(bus) && touches(fault, fault.forNs(), nowMs);
                            case CHIP_RESET -> fault.target().equals(bus) && touches(fault, 1, nowMs);
                            case STALL -> board.equals(main) && touches(fault, fault.forNs(), nowMs);
                            default -> false;
                        };
                if (disturbs) {
                    return false;
                }
            }
        }
        return nowMs > slowUntilMs;
    }

    private static boolean touches(FaultConfig fault, long forNs, long nowMs) {
        return nowMs >= millis(fault.atNs()) && nowMs <= millis(fault.atNs() + forNs);
    }
}
