package io.canticle.sim;

import static io.canticle.sim.ChipRegisters.BFPCTRL;
import static io.canticle.sim.ChipRegisters.CANCTRL;
import static io.canticle.sim.ChipRegisters.CANINTE;
import static io.canticle.sim.ChipRegisters.CANINTF;
import static io.canticle.sim.ChipRegisters.CANSTAT;
import static io.canticle.sim.ChipRegisters.CNF1;
import static io.canticle.sim.ChipRegisters.CNF3;
import static io.canticle.sim.ChipRegisters.EFLG;
import static io.canticle.sim.ChipRegisters.REC;
import static io.canticle.sim.ChipRegisters.RXB0CTRL;
import static io.canticle.sim.ChipRegisters.RXB1CTRL;
import static io.canticle.sim.ChipRegisters.TEC;
import static io.canticle.sim.ChipRegisters.TXB0CTRL;
import static io.canticle.sim.ChipRegisters.TXRTSCTRL;

/** What reading and writing each of an MCP2515's registers does. It counts the accesses that the datasheet forbids. */
final class ChipAccess {
    private final ChipEngine engine;
    private final ChipRegisters registers;
    long violations;

    /** The levels of the three TXnRTS pins, which are pulled up. */
    int inputLevels = 0x07;

    ChipAccess(ChipEngine engine) {
        this.engine = engine;
        registers = engine.registers;
    }

    int read(int anyAddress) {
        int address = unmirror(anyAddress);
        if (ChipRegisters.isFilter(address) || ChipRegisters.isMask(address)) {
            return engine.mode == ChipEngine.CONFIGURATION ? registers.get(address) : 0;
        }
        return switch (address) {
            case CANSTAT -> engine.mode | (interruptCode() << 1);
            case TEC -> Math.min(engine.transmitErrors, 255);
            case REC -> engine.receiveErrors;
            case EFLG -> registers.get(EFLG) | engine.errorFlags();
            case TXRTSCTRL -> registers.get(TXRTSCTRL) | ((inputLevels & ~registers.get(TXRTSCTRL)) << 3);
            default -> registers.get(address);
        };
    }

    /** CANSTAT's ICOD: error, wake-up, the three transmit buffers, then the two receive buffers. */
    private int interruptCode() {
        int pending = registers.get(CANINTF) & registers.get(CANINTE);
        int byPriority = ((pending >> 5) & 0x03) | (pending & 0x1C) | ((pending & 0x03) << 5);
        return byPriority == 0 ? 0 : Integer.numberOfTrailingZeros(byPriority) + 1;
    }

    /** On a register that does not support it, the chip ignores the mask. */
    void modify(int anyAddress, int mask, int value) {
        int address = unmirror(anyAddress);
        boolean supported = address == BFPCTRL
                || address == TXRTSCTRL
                || address == CANCTRL
                || (address >= CNF3 && address <= EFLG)
                || (address >= TXB0CTRL && address % 16 == 0);
        violations += supported ? 0 : 1;
        write(address, supported ? (registers.get(address) & ~mask) | (value & mask) : value);
    }

    void write(int anyAddress, int value) {
        int address = unmirror(anyAddress);
        if (address == CANCTRL) {
            engine.writeControl(value);
        } else if (address < CANINTE && address != BFPCTRL) {
            writeSetting(address, value);
        } else if (address == CANINTE || address == CANINTF) {
            registers.set(address, value);
            engine.wakeIfFlagged();
        } else if (address == BFPCTRL || address == EFLG) {
            registers.set(address, value & (address == EFLG ? 0xC0 : 0x3F));
        } else if (address < RXB0CTRL) {
            writeTransmitBuffer(address, value);
        } else if (address == RXB0CTRL) {
            registers.set(address, (registers.get(address) & 0x09) | (value & 0x64) | ((value & 0x04) >> 1));
        } else if (address == RXB1CTRL) {
            registers.set(address, (registers.get(address) & 0x0F) | (value & 0x60));
        }
    }

    private void writeSetting(int address, int value) {
        if (address == CANSTAT || address == TEC || address == REC || address > CNF1) {
            return;
        }
        if (engine.mode == ChipEngine.CONFIGURATION) {
            registers.set(address, address == TXRTSCTRL ? value & 0x07 : value);
        } else {
            violations++;
        }
    }

    private void writeTransmitBuffer(int address, int value) {
        int buffer = (address - TXB0CTRL) / 16;
        int old = registers.get(address);
        if (address % 16 != 0) {
            violations += engine.isInUse(buffer) ? 1 : 0;
            registers.set(address, value);
            return;
        }
        violations += engine.isInUse(buffer) && (old & 0x03) != (value & 0x03) ? 1 : 0;
        registers.set(address, (old & ~0x03) | (value & 0x03));
        if ((value & ChipEngine.TXREQ) == 0) {
            engine.withdraw(buffer, false);
        } else if ((old & ChipEngine.TXREQ) == 0) {
            engine.request(buffer);
            engine.requestedWhileSelected |= 1 << buffer;
        }
    }

    int readStatus() {
        int flags = registers.get(CANINTF);
        int status = flags & 0x03;
        for (int buffer = 0; buffer < 3; buffer++) {
            status |= registers.has(TXB0CTRL + 16 * buffer, ChipEngine.TXREQ) ? 0x04 << (2 * buffer) : 0;
            status |= (flags & (0x04 << buffer)) != 0 ? 0x08 << (2 * buffer) : 0;
        }
        return status;
    }

    int receiveStatus() {
        int full = registers.get(CANINTF) & 0x03;
        if (full == 0) {
            return 0;
        }
        int base = full == 0x02 ? RXB1CTRL : RXB0CTRL;
        int filter = registers.get(base) & (base == RXB0CTRL ? 0x01 : 0x07);
        int kind = (registers.has(base + 2, 0x08) ? 0x10 : 0) | (registers.get(base) & 0x08);
        return (full << 6) | kind | (base == RXB1CTRL && filter < 2 ? filter + 6 : filter);
    }

    /** CANSTAT and CANCTRL appear at the end of every row. */
    private static int unmirror(int address) {
        return address % 16 >= CANSTAT ? address % 16 : address % 0x80;
    }
}
