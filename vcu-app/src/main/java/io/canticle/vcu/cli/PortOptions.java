package io.canticle.vcu.cli;

import io.canticle.car.ports.PortKind;
import io.canticle.car.ports.PortName;
import io.canticle.car.ports.PortSettings;
import io.canticle.car.support.UsageException;
import io.canticle.driver.mcp2515.BitTiming;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that describe one port, for {@code --dbc} and for {@code vcu nodes}. */
final class PortOptions {
    @Option(
            names = "--port",
            paramLabel = "PORT",
            converter = Converters.Port.class,
            description = "${COMPLETION-CANDIDATES}. Default: sim.",
            completionCandidates = PortExamples.class)
    private @Nullable PortName port;

    @Option(
            names = "--bitrate",
            paramLabel = "RATE",
            converter = Converters.Bitrate.class,
            description = "Default: 500k.")
    private @Nullable Integer bitrate;

    @Option(
            names = "--data-bitrate",
            paramLabel = "RATE",
            converter = Converters.DataBitrate.class,
            description = "Turns CAN FD on, with this rate for its data, such as 2M.")
    private @Nullable Integer dataBitrate;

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
        return Stream.of(port, bitrate, dataBitrate, crystalHz, samplePoint, spiClockHz, interruptGpio, baud)
                .anyMatch(Objects::nonNull);
    }

    boolean hasBitrate() {
        return bitrate != null;
    }

    PortName name() {
        return Objects.requireNonNullElse(port, PortName.SIMULATOR);
    }

    PortSettings settings() {
        if (baud != null && (baud < 1200 || baud > 12_000_000)) {
            throw new UsageException("--baud must be from 1200 to 12000000, not " + baud);
        }
        if (interruptGpio != null && (interruptGpio < 0 || interruptGpio > 1023)) {
            throw new UsageException("--int-gpio must be from 0 to 1023, not " + interruptGpio);
        }
        int clockHz = Objects.requireNonNullElse(spiClockHz, PortSettings.DEFAULT_SPI_CLOCK_HZ);
        PortSettings settings = new PortSettings(
                Objects.requireNonNullElse(bitrate, PortSettings.DEFAULT_BITRATE),
                Objects.requireNonNullElse(dataBitrate, 0),
                crystalHz,
                Objects.requireNonNullElse(samplePoint, BitTiming.DEFAULT_SAMPLE_POINT),
                clockHz,
                interruptGpio,
                Objects.requireNonNullElse(baud, PortSettings.DEFAULT_BAUD),
                PortSettings.usualSpiCosts(clockHz),
                false);
        try {
            name().check(settings);
        } catch (IllegalArgumentException e) {
            boolean noCrystal = name().kind().isSpi() && crystalHz == null && dataBitrate == null;
            throw new UsageException((noCrystal ? "--crystal is missing: " : "") + e.getMessage());
        }
        return settings;
    }

    /** For the option's help, and for the shell's completion. */
    static final class PortExamples implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Arrays.stream(PortKind.values()).map(PortKind::example).iterator();
        }
    }
}
