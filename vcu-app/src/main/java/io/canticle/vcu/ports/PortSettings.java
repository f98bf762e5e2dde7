package io.canticle.vcu.ports;

import io.canticle.driver.mcp2515.BitTiming;
import io.canticle.driver.slcan.SlcanPort;
import io.canticle.driver.spi.SpiCosts;
import org.jspecify.annotations.Nullable;

/**
 * All that is needed to open one bus. Settings that another kind of port would use are ignored, so that changing the
 * port is all it takes to move.
 *
 * @param crystalHz required for a real MCP2515
 * @param interruptGpio the line that an MCP2515's INT pin is wired to
 */
public record PortSettings(
        PortName name,
        int bitrate,
        @Nullable Integer crystalHz,
        double samplePoint,
        int spiClockHz,
        @Nullable Integer interruptGpio,
        int baud) {

    public static final int DEFAULT_BITRATE = 500_000;
    public static final int DEFAULT_SPI_CLOCK_HZ = 10_000_000;
    public static final int DEFAULT_BAUD = 115_200;

    private static final int SIMULATED_CRYSTAL_HZ = 16_000_000;

    public static PortSettings of(PortName name, int bitrate, @Nullable Integer crystalHz) {
        return new PortSettings(
                name, bitrate, crystalHz, BitTiming.DEFAULT_SAMPLE_POINT, DEFAULT_SPI_CLOCK_HZ, null, DEFAULT_BAUD);
    }

    /**
     * Finds what is wrong before anything is opened.
     *
     * @throws IllegalArgumentException with the cause
     */
    public void check() {
        if (name instanceof PortName.Spi && crystalHz == null) {
            throw new IllegalArgumentException(
                    "a real MCP2515 needs its crystal stated, such as 8MHz or 16MHz; it is printed"
                            + " on the metal can beside the chip, and a wrong one disturbs the whole bus");
        }
        if (spiClockHz > DEFAULT_SPI_CLOCK_HZ) {
            throw new IllegalArgumentException("an MCP2515's SPI clock is 10 MHz at most");
        }
        if (name instanceof PortName.Spi || isSimulated()) {
            timing();
        } else if (!(name instanceof PortName.SocketCan)) {
            SlcanPort.builder(bitrate);
        }
    }

    public boolean isSimulated() {
        return name instanceof PortName.Simulator;
    }

    public BitTiming timing() {
        return BitTiming.of(crystalHz != null ? crystalHz : SIMULATED_CRYSTAL_HZ, bitrate, samplePoint);
    }

    /** A simulated MCP2515 that is as like this port as can be. */
    public PortSettings simulated() {
        boolean chip = name instanceof PortName.Spi || isSimulated();
        return chip
                ? new PortSettings(
                        new PortName.Simulator(), bitrate, crystalHz, samplePoint, spiClockHz, interruptGpio, baud)
                : of(new PortName.Simulator(), bitrate >= 500_000 ? 500_000 : 250_000, null);
    }

    /** A Raspberry Pi 3's, which spends nine clocks on a byte. */
    public static SpiCosts spiCosts(int spiClockHz) {
        SpiCosts pi = SpiCosts.RASPBERRY_PI_3;
        return new SpiCosts(pi.callNs(), 9_000_000_000L / spiClockHz, pi.reselectNs());
    }
}
