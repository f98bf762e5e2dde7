package io.canticle.driver.mcp2515;

import static io.canticle.driver.mcp2515.Registers.TX0IF;
import static io.canticle.driver.mcp2515.Registers.TXREQ;
import static io.canticle.driver.mcp2515.Registers.TX_BUFFERS;
import static io.canticle.driver.mcp2515.Registers.txControl;

import io.canticle.can.CanFrame;
import io.canticle.can.FrameListener;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;

/**
 * The chip's spare pins: the outputs RX0BF and RX1BF, and the inputs TX0RTS to TX2RTS. Settings outlast a chip reset.
 *
 * <p>For the port's thread only. Each call makes an SPI transfer or two at once, and none allocates.
 */
public final class Mcp2515Pins {
    /** What an RXnBF pin does. */
    public enum Output {
        /** Floats, as after a reset. */
        OFF(0x00),
        /** Is low while its receive buffer holds a frame. */
        BUFFER_FULL(0x05),
        LOW(0x04),
        HIGH(0x14);

        final int bits;

        Output(int bits) {
            this.bits = bits;
        }
    }

    private static final int OUTPUT_BITS = 0x15;

    private final Chip chip;
    private final ChipImage image;
    private final BooleanSupplier running;
    private final FrameListener sent;
    private final Trigger[] triggers;
    private int triggerMask;
    private int outputs;
    private boolean outputsStale;
    private int flagsToClear;

    Mcp2515Pins(
            Chip chip, ChipImage image, Map<Integer, CanFrame> frames, BooleanSupplier running, FrameListener sent) {
        this.chip = chip;
        this.image = image;
        this.running = running;
        this.sent = sent;
        triggers = frames.entrySet().stream()
                .map(pin -> new Trigger(pin.getKey(), image, pin.getValue()))
                .toArray(Trigger[]::new);
        for (Trigger trigger : triggers) {
            triggerMask |= 1 << trigger.pin;
        }
        image.setPins(outputs, triggerMask);
    }

    /** Sets RX0BF or RX1BF. While the chip is down, the setting waits for it. */
    public void setOutput(int pin, Output output) {
        outputs = (outputs & ~(OUTPUT_BITS << Objects.checkIndex(pin, 2))) | (output.bits << pin);
        image.setPins(outputs, triggerMask);
        outputsStale = true;
        if (running.getAsBoolean()) {
            writeOutputs();
        }
    }

    /** The level of TXnRTS: 1 or 0, or -1 if the chip is down or the pin is a trigger. An open pin is pulled to 1. */
    public int readInput(int pin) {
        if ((triggerMask & (1 << Objects.checkIndex(pin, TX_BUFFERS))) != 0 || !running.getAsBoolean()) {
            return -1;
        }
        int at = chip.read(Registers.TXRTSCTRL, 1);
        return chip.transferWithStatus() ? (chip.answer(at) >>> (3 + pin)) & 1 : -1;
    }

    /**
     * Changes the frame that a trigger pin sends. The pin must not fall during the call.
     *
     * @return false if the chip is down, or the last frame is not yet known to have left
     */
    public boolean setTriggerFrame(int pin, CanFrame frame) {
        for (Trigger trigger : triggers) {
            if (trigger.pin == pin) {
                return running.getAsBoolean() && reload(trigger, frame);
            }
        }
        throw new IllegalArgumentException("TX" + pin + "RTS was not made a trigger when the port was opened");
    }

    private boolean reload(Trigger trigger, CanFrame frame) {
        int at = chip.read(txControl(trigger.pin), 1);
        if (!chip.transferWithStatus()
                || (chip.answer(at) & TXREQ) != 0
                || (chip.flags() & (TX0IF << trigger.pin)) != 0) {
            return false;
        }
        trigger.set(frame);
        chip.write(trigger.block.address, trigger.block.values, trigger.block.values.length);
        return chip.transferWithStatus();
    }

    int triggerMask() {
        return triggerMask;
    }

    void onStatus() {
        for (Trigger trigger : triggers) {
            int flag = TX0IF << trigger.pin;
            if ((chip.flags() & ~flagsToClear & flag) != 0) {
                flagsToClear |= flag;
                sent.onFrame(trigger.frame.timestampNs(chip.statusNs()));
            }
        }
    }

    boolean hasWork() {
        return flagsToClear != 0 || outputsStale;
    }

    /** Makes one transfer if any is needed, and returns whether it did. */
    boolean step() {
        if (flagsToClear != 0) {
            chip.modify(Registers.CANINTF, flagsToClear, 0);
            flagsToClear = 0;
            chip.transferWithStatus();
            return true;
        }
        if (outputsStale) {
            writeOutputs();
            return true;
        }
        return false;
    }

    private void writeOutputs() {
        outputsStale = false;
        chip.write(Registers.BFPCTRL, outputs);
        chip.transferWithStatus();
    }

    private static final class Trigger {
        final int pin;
        final ChipImage.Block block;
        final CanFrame frame = new CanFrame();

        Trigger(int pin, ChipImage image, CanFrame first) {
            this.pin = pin;
            block = image.addBlock(txControl(pin) + 1, Registers.FRAME_BYTES);
            set(first);
        }

        void set(CanFrame next) {
            FrameCodec.put(block.values, 0, frame.copyFrom(next));
        }
    }
}
