package io.canticle.vcu.cli;

import io.canticle.driver.mcp2515.BitTiming;
import io.canticle.vcu.ports.PortName;
import io.canticle.vcu.ports.PortSettings;
import io.canticle.vcu.support.UsageException;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that describe the one bus of a DBC. */
final class PortOptions {
    @Option(
            names = "--port",
            paramLabel = "PORT",
            converter = Converters.Port.class,
            description = PortName.FORMS + ". Default: sim.")
    private @Nullable PortName port;

    @Option(
            names = "--bitrate",
            paramLabel = "RATE",
            converter = Converters.Bitrate.class,
            description = "Default: 500k.")
    private @Nullable Integer bitrate;

    @Option(
            names = "--crystal",
            paramLabel = "FREQ",
            converter = Converters.Frequency.class,
            description = "An MCP2515's crystal, such as 8MHz. Required for a real one.")
    private @Nullable Integer crystalHz;

    @Option(
            names = "--sample-point",
            paramLabel = "PERCENT",
            converter = Converters.Share.class,
            description = "For an MCP2515. Default: 87.5.")
    private @Nullable Double samplePoint;

    @Option(
            names = "--spi-clock",
            paramLabel = "FREQ",
            converter = Converters.Frequency.class,
            description = "For an MCP2515. Default: 10MHz.")
    private @Nullable Integer spiClockHz;

    @Option(
            names = "--int-gpio",
            paramLabel = "N",
            description = "The GPIO line of an MCP2515's INT pin. Default: none.")
    private @Nullable Integer interruptGpio;

    @Option(names = "--baud", paramLabel = "N", description = "For SLCAN on a serial line. Default: 115200.")
    private @Nullable Integer baud;

    boolean isGiven() {
        return Stream.of(port, bitrate, crystalHz, samplePoint, spiClockHz, interruptGpio, baud)
                .anyMatch(Objects::nonNull);
    }

    boolean hasBitrate() {
        return bitrate != null;
    }

    PortSettings settings() {
        if ((baud != null && baud <= 0) || (interruptGpio != null && interruptGpio < 0)) {
            throw new UsageException("--baud must be positive, and --int-gpio not negative");
        }
        PortSettings settings = new PortSettings(
                Objects.requireNonNullElse(port, new PortName.Simulator()),
                Objects.requireNonNullElse(bitrate, PortSettings.DEFAULT_BITRATE),
                crystalHz,
                Objects.requireNonNullElse(samplePoint, BitTiming.DEFAULT_SAMPLE_POINT),
                Objects.requireNonNullElse(spiClockHz, PortSettings.DEFAULT_SPI_CLOCK_HZ),
                interruptGpio,
                Objects.requireNonNullElse(baud, PortSettings.DEFAULT_BAUD));
        try {
            settings.check();
        } catch (IllegalArgumentException e) {
            boolean noCrystal = settings.name() instanceof PortName.Spi && crystalHz == null;
            throw new UsageException((noCrystal ? "--crystal is missing: " : "") + e.getMessage());
        }
        return settings;
    }
}
