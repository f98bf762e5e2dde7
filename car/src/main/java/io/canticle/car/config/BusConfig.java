package io.canticle.car.config;

import io.canticle.analysis.SlotBus;
import io.canticle.car.ports.PortName;
import io.canticle.car.ports.PortSettings;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.module.Settings;
import io.canticle.text.Quantities;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * {@code [buses.NAME]}.
 *
 * @param critical whether an outage blocks driving, and the device must be there at start-up
 * @param acceptAll whether the port receives ids that no module handles, so that they reach the log
 * @param window the part of each tick for its slots, if the file gives one
 */
public record BusConfig(
        String name,
        PortName port,
        PortSettings portSettings,
        boolean critical,
        boolean acceptAll,
        SlotBus.@Nullable Window window,
        Settings settings) {
    /** A bus that stands for {@code --port} is the board's only one, so its device must be there, critical or not. */
    static BusConfig read(String name, Settings settings, Duration tick, boolean fromOptions) {
        PortName port = settings.parsed("port", null, PortName::parse);
        int spiClockHz = settings.parsed("spi_clock", "10 MHz", Quantities::frequency);
        boolean critical = settings.flag("critical", true);
        PortSettings portSettings = new PortSettings(
                settings.parsed("bitrate", "500k", Quantities::bitrate),
                settings.has("data_bitrate") ? settings.parsed("data_bitrate", null, Quantities::dataBitrate) : 0,
                settings.has("crystal") ? settings.parsed("crystal", null, Quantities::frequency) : null,
                settings.quantity("sample_point", "87.5 %", "%", 50, 95) / 100,
                spiClockHz,
                settings.has("int_gpio") ? settings.integer("int_gpio", null, 0, 1023) : null,
                settings.integer("baud", PortSettings.DEFAULT_BAUD, 1200, 12_000_000),
                readSpiCosts(settings, PortSettings.usualSpiCosts(spiClockHz)),
                !critical && !fromOptions);
        BusConfig bus = new BusConfig(
                name,
                port,
                portSettings,
                critical,
                settings.flag("accept_all", false),
                readWindow(settings, tick),
                settings);
        settings.flag("slots", true);
        bus.mayHaveInsulationMonitor();
        settings.rejectUnknown();
        try {
            port.check(portSettings);
        } catch (IllegalArgumentException e) {
            throw settings.error(String.valueOf(e.getMessage()));
        }
        return bus;
    }

    private static SlotBus.@Nullable Window readWindow(Settings settings, Duration tick) {
        if (!settings.has("window")) {
            return null;
        }
        long[] endsNs;
        try {
            endsNs = settings.texts("window").stream()
                    .mapToLong(text -> Quantities.duration(text).toNanos())
                    .toArray();
        } catch (IllegalArgumentException e) {
            throw settings.error("window", String.valueOf(e.getMessage()));
        }
        if (endsNs.length != 2 || endsNs[0] >= endsNs[1] || endsNs[1] > tick.toNanos()) {
            throw settings.error("window", "give its start and its end within the tick, such as [\"1 ms\", \"3 ms\"]");
        }
        return new SlotBus.Window(endsNs[0], endsNs[1]);
    }

    private static SpiCosts readSpiCosts(Settings settings, SpiCosts usual) {
        return new SpiCosts(
                readCost(settings, "spi_call", usual.callNs()),
                readCost(settings, "spi_byte", usual.byteNs()),
                readCost(settings, "spi_reselect", usual.reselectNs()));
    }

    private static long readCost(Settings settings, String key, long usualNs) {
        return settings.has(key)
                ? settings.duration(key, null, key.equals("spi_call") ? "1 us" : "0 us", "10 ms")
                        .toNanos()
                : usualNs;
    }

    /** Whether its cyclic frames get slots on a board that has them. */
    boolean wantsSlots() {
        return port.kind().keepsSlots() && settings.flag("slots", true);
    }

    public boolean mayHaveInsulationMonitor() {
        return settings.flag("insulation_monitor", true);
    }

    /** Whether it is an MCP2515 that this program drives, real or simulated. */
    public boolean isChip() {
        return port.kind().isSpi() || (port.isSimulated() && !portSettings.isFd());
    }

    /** Null unless it is an MCP2515 whose transfers cost what the settings say. */
    public @Nullable SpiCosts knownSpiCosts() {
        return isChip() && port.kind().hasKnownTiming() ? portSettings.spiCosts() : null;
    }

    /** The line of its chip's INT pin. Other kinds of port ignore that setting. */
    public @Nullable Integer interruptGpio() {
        return isChip() ? portSettings.interruptGpio() : null;
    }

    /** This bus on the simulator. It is an error if its MCP2515 cannot run at the bit rate. */
    BusConfig simulated() {
        PortSettings chip = isChip() ? portSettings : PortSettings.of(portSettings.rate(), null);
        try {
            PortName.SIMULATOR.check(chip);
        } catch (IllegalArgumentException e) {
            throw settings.error("bitrate", "this bus cannot be simulated: " + e.getMessage());
        }
        return new BusConfig(name, PortName.SIMULATOR, chip, critical, acceptAll, window, settings);
    }
}
