package io.canticle.driver.mcp2515;

import io.canticle.can.PortState;

/** Watches what the status does not show: the chip's mode, its error counters, and how long it has been bus-off. */
final class Health {
    static final long INTERVAL_NS = 10_000_000;

    /** Rejoining takes 128 gaps between frames, so on a full bus 128 frames of up to 160 bits. Allow twice that. */
    private static final long BUS_OFF_LIMIT_BITS = 2 * 128 * 160;

    private final Chip chip;
    private final long busOffLimitNs;
    private long dueNs;
    private long onBusNs;
    private volatile int transmitErrors;
    private volatile int receiveErrors;

    Health(Chip chip, long bitNs) {
        this.chip = chip;
        busOffLimitNs = BUS_OFF_LIMIT_BITS * bitNs;
    }

    void restart(long nowNs) {
        dueNs = nowNs;
        onBusNs = nowNs;
    }

    long dueNs() {
        return dueNs;
    }

    void check(long nowNs, int expectedMode) {
        dueNs = nowNs + INTERVAL_NS;
        int counters = chip.read(Registers.TEC, 2);
        int status = chip.read(Registers.CANSTAT, 1);
        if (!chip.transferWithStatus()) {
            return;
        }
        transmitErrors = chip.answer(counters);
        receiveErrors = chip.answer(counters + 1);
        if (expectedMode != Registers.MODE_SLEEP && (chip.answer(status) & Registers.MODE_MASK) != expectedMode) {
            chip.fail(Mcp2515Fault.SETTINGS_LOST);
        }
    }

    /** The state that the last status shows. */
    PortState onStatus() {
        int errors = chip.errors();
        if ((errors & Registers.TXBO) != 0) {
            if (chip.statusNs() - onBusNs > busOffLimitNs) {
                chip.fail(Mcp2515Fault.STAYED_BUS_OFF);
            }
            return PortState.BUS_OFF;
        }
        onBusNs = chip.statusNs();
        if ((errors & Registers.PASSIVE) != 0) {
            return PortState.PASSIVE;
        }
        return (errors & Registers.EWARN) != 0 ? PortState.WARNING : PortState.ACTIVE;
    }

    int transmitErrors() {
        return transmitErrors;
    }

    int receiveErrors() {
        return receiveErrors;
    }
}
