package io.canticle.car.config;

import io.canticle.car.ports.PortName;
import io.canticle.module.Settings;
import io.canticle.text.Quantities;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * {@code [adc]}.
 *
 * @param readingTime what the plan takes one reading to cost, if the file says
 */
public record AdcConfig(
        PortName port, int bits, int spiClockHz, @Nullable Duration readingTime, Settings settings) {
    private static final int MAX_CLOCK_HZ = 3_600_000;

    static AdcConfig read(Settings settings, boolean simulate) {
        PortName port = settings.parsed("port", null, PortName::parse);
        if (!(port.kind().isSpi() || port.isSimulated())) {
            throw settings.error("port", "a converter is on sim, spidev: or pi4j:");
        }
        int bits = settings.choice("chip", null, List.of("mcp3008", "mcp3208")).equals("mcp3008") ? 10 : 12;
        int clockHz = settings.parsed("spi_clock", "1 MHz", Quantities::frequency);
        if (clockHz > (bits == 10 ? MAX_CLOCK_HZ : 2_000_000)) {
            throw settings.error("spi_clock", "the MCP3008 takes 3.6 MHz at most, and the MCP3208 2 MHz");
        }
        Duration readingTime =
                settings.has("reading_time") ? settings.duration("reading_time", null, "1 us", "10 ms") : null;
        settings.rejectUnknown();
        return new AdcConfig(simulate ? PortName.SIMULATOR : port, bits, clockHz, readingTime, settings);
    }
}
