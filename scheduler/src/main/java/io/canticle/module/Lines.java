package io.canticle.module;

import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntConsumer;
import org.agrona.collections.ArrayUtil;
import org.jspecify.annotations.Nullable;

/**
 * A board's analog and digital lines. Inputs are read once at the start of a tick, so all tasks see the same values.
 */
final class Lines {
    private final BoardIo io;
    private final Tap tap;
    private final Map<Integer, String> owners = new HashMap<>();
    private Input[] inputs = {};
    private Output[] outputs = {};
    private @Nullable Output heartbeat;
    private volatile boolean forced;

    /** True while the board waits for time sync. Output changes are then not passed to the tap. */
    boolean waiting;

    Lines(BoardIo io, Tap tap) {
        this.io = io;
        this.tap = tap;
    }

    AnalogInput analog(int channel) {
        for (Input input : inputs) {
            if (input.kind == Tap.ANALOG && input.index == channel) {
                return input;
            }
        }
        return add(new Input(Tap.ANALOG, channel, io.analog(channel)));
    }

    IntConsumer analogOutput(int channel) {
        return io.analogOutput(channel);
    }

    GpioInput input(int line, boolean pullUp, String owner) {
        claim(line, owner);
        GpioInput pin = io.input(line, pullUp);
        Input input = add(new Input(Tap.INPUT, line, AnalogInput.of(1, () -> pin.isHigh() ? 1 : 0)));
        return () -> input.reading == 1;
    }

    GpioOutput output(int line, boolean guarded, String owner) {
        claim(line, owner);
        outputs = ArrayUtil.add(outputs, new Output(line, io.output(line), guarded, owner));
        return outputs[outputs.length - 1];
    }

    void openHeartbeat(int line) {
        output(line, true, "the heartbeat");
        heartbeat = outputs[outputs.length - 1];
    }

    /** Toggles the heartbeat, if there is one. It is no module's doing, so the tap does not see it. */
    void beat() {
        if (heartbeat != null && !forced) {
            heartbeat.drive(!heartbeat.high);
        }
    }

    private Input add(Input input) {
        inputs = ArrayUtil.add(inputs, input);
        return input;
    }

    private void claim(int line, String owner) {
        String earlier = owners.putIfAbsent(line, owner);
        if (earlier != null) {
            throw new IllegalArgumentException("GPIO " + line + " is already used by " + earlier);
        }
    }

    int analogInputs() {
        return (int)
                Arrays.stream(inputs).filter(input -> input.kind == Tap.ANALOG).count();
    }

    void sample() {
        for (Input input : inputs) {
            int reading = input.source.read();
            if (reading != input.reading) {
                input.reading = reading;
                tap.onValue(input.kind, input.index, reading);
            }
        }
    }

    /** From any thread: drives the guarded outputs low, for good. One that fails does not stop the others. */
    void forceLow() {
        forced = true;
        for (Output output : outputs) {
            output.forceLow();
        }
    }

    /** The same for one module's guarded outputs. */
    void forceLow(String owner) {
        for (Output output : outputs) {
            if (owner.equals(output.owner)) {
                output.forceLow();
            }
        }
    }

    private static final class Input implements AnalogInput {
        final int kind;
        final int index;
        final AnalogInput source;
        int reading = AnalogInput.FAILED;

        Input(int kind, int index, AnalogInput source) {
            this.kind = kind;
            this.index = index;
            this.source = source;
        }

        @Override
        public int read() {
            return reading;
        }

        @Override
        public int fullScale() {
            return source.fullScale();
        }
    }

    private final class Output implements GpioOutput {
        final int line;
        final GpioOutput pin;
        final boolean guarded;
        final String owner;
        volatile boolean heldLow;
        boolean high;
        boolean shownHigh;

        Output(int line, GpioOutput pin, boolean guarded, String owner) {
            this.owner = owner;
            this.line = line;
            this.pin = pin;
            this.guarded = guarded;
        }

        void forceLow() {
            try {
                if (guarded) {
                    heldLow = true;
                    pin.set(false);
                }
            } catch (Throwable e) {
                // The module's safe state tries again on every tick, and that failure is counted.
            }
        }

        void drive(boolean level) {
            if (level != high) {
                pin.set(level && !heldLow);
                high = level;
                // The watchdog may have forced the line low between the check above and the write.
                if (level && heldLow) {
                    pin.set(false);
                }
            }
        }

        @Override
        public void set(boolean level) {
            drive(level);
            if (level != shownHigh && !waiting) {
                shownHigh = level;
                tap.onValue(Tap.OUTPUT, line, level ? 1 : 0);
            }
        }
    }
}
