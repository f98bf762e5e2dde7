package io.canticle.driver.mcp2515;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** All that must be written to a chip after a reset, in blocks that each fit one short transfer. */
final class ChipImage {
    /** Neighbouring registers: what to write, which bits must read back the same, and what did read back. */
    static final class Block {
        final int address;
        final byte[] values;
        final byte[] checked;
        final byte[] written;
        final byte[] readBack;

        Block(int address, int length) {
            this.address = address;
            values = new byte[length];
            checked = new byte[length];
            written = new byte[length];
            readBack = new byte[length];
            Arrays.fill(checked, (byte) 0xFF);
        }

        void set(int index, int value, int checkedBits) {
            values[index] = (byte) value;
            checked[index] = (byte) checkedBits;
        }
    }

    private final Block firstFilters = new Block(Registers.RXF0, 12);
    private final Block lastFilters = new Block(Registers.RXF3, 12);
    private final Block masksAndTiming = new Block(Registers.RXM0, 12);
    private final Block pins = new Block(Registers.BFPCTRL, 2);
    private final List<Block> blocks = new ArrayList<>(List.of(firstFilters, lastFilters, masksAndTiming, pins));

    ChipImage(BitTiming timing) {
        masksAndTiming.set(8, timing.cnf3(), 0xC7);
        masksAndTiming.set(9, timing.cnf2(), 0xFF);
        masksAndTiming.set(10, timing.cnf1(), 0xFF);
        masksAndTiming.set(11, Registers.INTERRUPTS, 0xFF);
        setPins(0, 0);
        // Filters stay on even to accept everything: switched off, the chip also delivers frames cut short by errors.
        addBlock(Registers.RXB0CTRL, 1).set(0, Registers.BUKT, 0x64);
        addBlock(Registers.RXB1CTRL, 1).set(0, 0, 0x60);
        setAcceptance(Acceptance.all());
    }

    Block addBlock(int address, int length) {
        Block block = new Block(address, length);
        blocks.add(block);
        return block;
    }

    int size() {
        return blocks.size();
    }

    Block block(int index) {
        return blocks.get(index);
    }

    void setPins(int outputControl, int inputControl) {
        pins.set(0, outputControl, 0x3F);
        pins.set(1, inputControl, 0x07);
    }

    void setAcceptance(Acceptance acceptance) {
        for (int i = 0; i < 6; i++) {
            IdBits filter = acceptance.filters().get(i);
            FrameCodec.putId(filterBlock(i).values, i % 3 * FrameCodec.ID_BYTES, filter.bits(), filter.extended());
        }
        for (int i = 0; i < 2; i++) {
            IdBits mask = acceptance.masks().get(i);
            int at = i * FrameCodec.ID_BYTES;
            FrameCodec.putId(masksAndTiming.values, at, mask.bits(), mask.extended());
            masksAndTiming.values[at + 1] = (byte) (masksAndTiming.values[at + 1] & ~FrameCodec.EXIDE);
        }
    }

    Acceptance acceptanceReadBack() {
        List<IdBits> masks = new ArrayList<>();
        List<IdBits> filters = new ArrayList<>();
        for (int i = 0; i < 2; i++) {
            masks.add(IdBits.extended(FrameCodec.id(masksAndTiming.readBack, i * FrameCodec.ID_BYTES, true)));
        }
        for (int i = 0; i < 6; i++) {
            byte[] bytes = filterBlock(i).readBack;
            int at = i % 3 * FrameCodec.ID_BYTES;
            boolean extended = FrameCodec.isExtended(bytes, at);
            filters.add(new IdBits(FrameCodec.id(bytes, at, extended), extended));
        }
        return new Acceptance(masks, filters);
    }

    private Block filterBlock(int filter) {
        return filter < 3 ? firstFilters : lastFilters;
    }
}
