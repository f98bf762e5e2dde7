package io.canticle.car.ports;

import io.canticle.can.BusRate;
import io.canticle.driver.mcp2515.BitTiming;
import io.canticle.driver.spi.SpiCosts;
import org.jspecify.annotations.Nullable;

/**
 * All that is needed to open one bus, beside its port's name. Settings that another kind of port would use are ignored,
 * so that changing the port is all it takes to move.
 *
 * @param dataBitrate 0 on a classic bus
 * @param crystalHz required for a real MCP2515
 * @param interruptGpio the line that an MCP2515's INT pin is wired to
 * @param spiCosts what the plan and the simulator take SPI transfers to cost
 * @param mayBeAbsent whether the port opens without its device, and joins the bus when that appears
 */
public record PortSettings(
        int bitrate,
        int dataBitrate,
        @Nullable Integer crystalHz,
        double samplePoint,
        int spiClockHz,
        @Nullable Integer interruptGpio,
        int baud,
        SpiCosts spiCosts,
        boolean mayBeAbsent) {

    public static final int DEFAULT_BITRATE = 500_000;
    public static final int DEFAULT_SPI_CLOCK_HZ = 10_000_000;
    public static final int DEFAULT_BAUD = 115_200;

    private static final int SIMULATED_CRYSTAL_HZ = 16_000_000;

    public static PortSettings of(int bitrate, @Nullable Integer crystalHz) {
        return of(new BusRate(bitrate, 0), crystalHz);
    }

    public static PortSettings of(BusRate rate, @Nullable Integer crystalHz) {
        return new PortSettings(
                rate.bitrate(),
                rate.dataBitrate(),
                crystalHz,
                BitTiming.DEFAULT_SAMPLE_POINT,
                DEFAULT_SPI_CLOCK_HZ,
                null,
                DEFAULT_BAUD,
                usualSpiCosts(DEFAULT_SPI_CLOCK_HZ),
                false);
    }

    public BusRate rate() {
        return new BusRate(bitrate, dataBitrate);
    }

    public boolean isFd() {
        return dataBitrate > 0;
    }

    /** The simulator has an MCP2515 on a classic bus, and an ideal controller on one with CAN FD. */
    void checkSimulated() {
        if (!isFd()) {
            timing();
        }
    }

    void checkSpiClock() {
        if (spiClockHz > DEFAULT_SPI_CLOCK_HZ) {
            throw new IllegalArgumentException("an MCP2515's SPI clock is 10 MHz at most");
        }
    }

    void checkRealChip() {
        if (isFd()) {
            throw new IllegalArgumentException("an MCP2515 has no CAN FD, and destroys such frames on its bus;"
                    + " use an MCP2518FD through socketcan:, or take the data bit rate out");
        }
        if (crystalHz == null) {
            throw new IllegalArgumentException(
                    "a real MCP2515 needs its crystal stated, such as 8MHz or 16MHz; it is printed"
                            + " on the metal can beside the chip, and a wrong one disturbs the whole bus");
        }
        timing();
    }

    public BitTiming timing() {
        return BitTiming.of(crystalHz != null ? crystalHz : SIMULATED_CRYSTAL_HZ, bitrate, samplePoint);
    }

    /** The SPI costs of a Raspberry Pi 3 at this clock. It spends nine clock cycles on each byte. */
    public static SpiCosts usualSpiCosts(int spiClockHz) {
        SpiCosts pi = SpiCosts.RASPBERRY_PI_3;
        return new SpiCosts(pi.callNs(), 9_000_000_000L / spiClockHz, pi.reselectNs());
    }
}
