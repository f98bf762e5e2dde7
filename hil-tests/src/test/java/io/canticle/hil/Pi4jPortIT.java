package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.pi4j.Pi4J;
import com.pi4j.context.Context;
import com.pi4j.io.gpio.digital.DigitalState;
import com.pi4j.io.gpio.digital.PullResistance;
import com.pi4j.io.spi.Spi;
import com.pi4j.io.spi.SpiBase;
import com.pi4j.io.spi.SpiConfig;
import com.pi4j.io.spi.SpiMode;
import com.pi4j.io.spi.SpiProvider;
import com.pi4j.io.spi.SpiProviderBase;
import com.pi4j.plugin.mock.provider.gpio.digital.MockDigitalInput;
import com.pi4j.plugin.mock.provider.gpio.digital.MockDigitalInputProvider;
import com.pi4j.plugin.mock.provider.gpio.digital.MockDigitalOutput;
import com.pi4j.plugin.mock.provider.gpio.digital.MockDigitalOutputProvider;
import io.canticle.can.PortException;
import io.canticle.can.PortState;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.driver.pi4j.Pi4jBoard;
import io.canticle.driver.spi.SpiBatch;
import io.canticle.driver.spi.SpiDevice;
import io.canticle.sim.SimulatedSpi;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The chip model behind Pi4J's own provider interface. */
class Pi4jPortIT extends SimulatedPortIT {
    private final List<SimulatedSpi> chips = new ArrayList<>();
    private final List<SpiConfig> configs = new ArrayList<>();
    private final Context context = Pi4J.newContextBuilder()
            .noAutoDetect()
            .add(new ModelProvider(), MockDigitalInputProvider.newInstance(), MockDigitalOutputProvider.newInstance())
            .build();
    private final Pi4jBoard board = closeLater(new Pi4jBoard(context));

    @Override
    SpiDevice connect(int number, SimulatedSpi chip) {
        chips.add(chip);
        return board.spi(1, number, 5_000_000);
    }

    @Test
    void asksForModeZeroOnTheNamedBusAndChipSelect() {
        assertThat(configs.getLast())
                .returns(SpiMode.MODE_0, SpiConfig::mode)
                .returns(5_000_000, SpiConfig::baud)
                .returns(1, SpiConfig::address)
                .returns(1, config -> config.bus().getBus());
    }

    @Test
    void anExceptionFromPi4jIsADeviceFaultAndThePortComesBack() {
        chips.getFirst().setFault(SimulatedSpi.Fault.CALL_FAILS);
        until(() -> a.state() == PortState.DOWN);
        chips.getFirst().setFault(SimulatedSpi.Fault.NONE);
        assertNothingElseArrives();
    }

    @Test
    void readsAndDrivesGpioLinesAndLeavesOutputsIdle() {
        GpioInput input = board.input(25, true);
        MockDigitalInput line = context.io("gpio-25");
        assertThat(line.pull()).isEqualTo(PullResistance.PULL_UP);
        line.mockState(DigitalState.HIGH);
        assertThat(input.isHigh()).isTrue();
        line.mockState(DigitalState.LOW);
        assertThat(input.isHigh()).isFalse();
        assertThatThrownBy(() -> board.input(25, true))
                .isInstanceOf(PortException.class)
                .hasMessageContainingAll("GPIO 25", "gpio group");

        GpioOutput output = board.output(17, false);
        MockDigitalOutput enable = context.io("gpio-17");
        assertThat(enable.isLow()).isTrue();
        output.set(true);
        assertThat(enable.isHigh()).isTrue();
        board.close();
        assertThat(enable.isLow()).isTrue();
    }

    private final class ModelProvider extends SpiProviderBase {
        ModelProvider() {
            super("model-spi", "The chip model");
        }

        @Override
        public Spi create(SpiConfig config) {
            configs.add(config);
            return new ModelSpi(this, config, chips.get(config.address()));
        }
    }

    private static final class ModelSpi extends SpiBase {
        private final SimulatedSpi chip;
        private final SpiBatch batch = new SpiBatch();

        ModelSpi(SpiProvider provider, SpiConfig config, SimulatedSpi chip) {
            super(provider, config);
            this.chip = chip;
        }

        @Override
        public int transfer(byte[] write, int writeAt, byte[] read, int readAt, int size) {
            batch.clear().command(write[writeAt]);
            for (int i = 1; i < size; i++) {
                batch.put(write[writeAt + i]);
            }
            if (!chip.transfer(batch)) {
                throw new IllegalStateException("the transfer failed");
            }
            System.arraycopy(batch.in(), 0, read, readAt, size);
            return size;
        }

        @Override
        public int write(byte value) {
            throw new UnsupportedOperationException();
        }

        @Override
        public int write(byte[] bytes, int at, int size) {
            throw new UnsupportedOperationException();
        }

        @Override
        public int read() {
            throw new UnsupportedOperationException();
        }

        @Override
        public int read(byte[] bytes, int at, int size) {
            throw new UnsupportedOperationException();
        }
    }
}
