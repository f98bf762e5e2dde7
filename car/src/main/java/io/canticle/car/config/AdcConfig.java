package io.canticle.car.config;

import io.canticle.car.ports.PortName;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.adc.Mcp3x08;
import io.canticle.driver.spi.SpiDevice;
import io.canticle.module.Settings;
import io.canticle.text.Quantities;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * {@code [adc]}.
 *
 * @param ports one for each converter; the second has the channels from 8 on, and so on
 * @param readingTime what the plan takes one reading to cost, if the file says
 */
public record AdcConfig(
        List<PortName> ports,
        int bits,
        int spiClockHz,
        @Nullable Duration readingTime,
        Settings settings) {
    private static final int MAX_CLOCK_HZ = 3_600_000;

    static AdcConfig read(Settings settings, boolean simulate) {
        boolean several = settings.anyValue("port") instanceof List;
        List<PortName> ports = (several ? settings.texts("port") : List.of(settings.text("port", null)))
                .stream()
                        .map(text -> settings.parsed("port", null, _ -> PortName.parse(text)))
                        .toList();
        if (ports.stream().anyMatch(port -> !port.kind().isSpi() && !port.isSimulated())) {
            throw settings.error("port", "a converter is on sim, spidev: or pi4j:");
        }
        if (ports.isEmpty()
                || ports.size() * Mcp3x08.CHANNELS > AnalogInput.CHANNELS
                || ports.stream().map(PortName::isSimulated).distinct().count() > 1) {
            throw settings.error("port", "list one to four converters, all of them real or all simulated");
        }
        int bits = settings.choice("chip", null, List.of("mcp3008", "mcp3208")).equals("mcp3008") ? 10 : 12;
        int clockHz = settings.parsed("spi_clock", "1 MHz", Quantities::frequency);
        if (clockHz > (bits == 10 ? MAX_CLOCK_HZ : 2_000_000)) {
            throw settings.error("spi_clock", "the MCP3008 takes 3.6 MHz at most, and the MCP3208 2 MHz");
        }
        Duration readingTime =
                settings.has("reading_time") ? settings.duration("reading_time", null, "1 us", "10 ms") : null;
        settings.rejectUnknown();
        return new AdcConfig(
                simulate ? Collections.nCopies(ports.size(), PortName.SIMULATOR) : ports,
                bits,
                clockHz,
                readingTime,
                settings);
    }

    /** The first converter's. */
    public PortName port() {
        return ports.getFirst();
    }

    /** Opens each converter by its place, and returns their channels. */
    public IntFunction<AnalogInput> open(IntFunction<SpiDevice> spi) {
        List<Mcp3x08> chips = IntStream.range(0, ports.size())
                .mapToObj(i -> new Mcp3x08(spi.apply(i), bits))
                .toList();
        return channel -> {
            if (channel >= chips.size() * Mcp3x08.CHANNELS) {
                throw new IllegalArgumentException("the board has the channels 0 to "
                        + (chips.size() * Mcp3x08.CHANNELS - 1) + "; for more, list further ports under [adc]");
            }
            return chips.get(channel / Mcp3x08.CHANNELS).channel(channel % Mcp3x08.CHANNELS);
        };
    }
}
