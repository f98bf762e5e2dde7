package io.canticle.car.ports;

import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.PortException;
import io.canticle.car.support.Units;
import io.canticle.driver.gpio.GpioChip;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.mcp2515.Mcp2515Port;
import io.canticle.driver.mcp2515.Mcp2515Settings;
import io.canticle.driver.pi4j.Pi4jBoard;
import io.canticle.driver.spi.SpiDevice;
import io.canticle.driver.spi.Spidev;
import io.canticle.linux.Errno;
import io.canticle.linux.NameLocks;
import io.canticle.scheduler.WaitingClock;
import java.io.File;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Owns what the real ports and lines of one board share. Close the ports first. */
public final class RealDevices implements AutoCloseable {
    final WaitingClock clock;
    final Consumer<String> warnings;

    private final List<SpiDevice> devices = new CopyOnWriteArrayList<>();
    private final Map<String, SpiMeter> meters = new HashMap<>();
    private @Nullable NameLocks ids;
    private @Nullable Pi4jBoard spiBoard;
    private @Nullable Pi4jBoard gpioBoard;
    private @Nullable GpioChip gpioChip;
    private String chipName = "";
    private boolean closed;

    public RealDevices(WaitingClock clock, Consumer<String> warnings) {
        this.warnings = warnings;
        this.clock = clock;
    }

    /** The INT line is opened first, so that the chip is not touched if that fails. */
    CanPort mcp2515(String file, Supplier<SpiDevice> spi, PortSettings settings) {
        Integer line = settings.interruptGpio();
        GpioInput interrupt = line == null ? null : gpioChip().interruptLine(line);
        boolean late = settings.mayBeAbsent() && !new File(file).exists();
        Mcp2515Settings chip = Mcp2515Port.builder(
                        late ? LateSpi.awaiting(new File(file), spi) : spi.get(), settings.timing())
                .mayBeAbsent(settings.mayBeAbsent());
        return (interrupt == null ? chip : chip.interruptLine(interrupt)).open(clock);
    }

    /** An MCP2515 on spidev, whose transfers are timed. */
    CanPort meteredMcp2515(String path, PortSettings settings) {
        SpiMeter meter = new SpiMeter(settings.spiCosts(), settings.rate().bitNs(), clock);
        meters.put(path, meter);
        return mcp2515(path, () -> meter.around(spidev(path, settings.spiClockHz())), settings);
    }

    /** Null unless a chip was opened on this spidev file. */
    public @Nullable SpiMeter spiMeter(String path) {
        return meters.get(path);
    }

    SpiDevice spidev(String path, int clockHz) {
        SpiDevice device = Spidev.open(Path.of(path), clockHz);
        devices.add(device);
        return device;
    }

    /** The pins are a bus and a chip select, as in "0.1". */
    synchronized SpiDevice pi4jSpi(String pins, int clockHz) {
        // Pi4J takes no lock, so open the spidev file too. Its lock keeps out a second vcu on pi4j: or spidev:.
        spidev("/dev/spidev" + pins, clockHz);
        spiBoard = spiBoard != null ? spiBoard : Pi4jBoard.forSpi();
        return spiBoard.spi(pins.charAt(0) - '0', pins.charAt(2) - '0', clockHz);
    }

    /**
     * Locks the ids that this board sends, against other vcu processes. Several boards may share a SocketCAN interface,
     * but two that send the same id would both command the device that obeys it.
     */
    public void claimIds(String name, List<CanFrame> sent) {
        ids = ids != null ? ids : new NameLocks();
        for (String id : sent.stream()
                .map(frame -> Units.id(frame.id(), frame.isExtended()))
                .distinct()
                .toList()) {
            int result = ids.take("canticle/" + name + "/" + id);
            if (result < 0) {
                throw new PortException("cannot send id 0x" + id + " on " + name + ": "
                        + (result == -Errno.EADDRINUSE
                                ? "another vcu on this machine sends it; stop that one first"
                                : Errno.describe(result)));
            }
        }
    }

    /** Names the GPIO chip, as {@link GpioChips#open} takes it. Call it before any line is opened. */
    public void useGpioChip(String name) {
        chipName = name;
    }

    public GpioChip gpioChip() {
        gpioChip = gpioChip != null ? gpioChip : GpioChips.open(chipName);
        return gpioChip;
    }

    public Pi4jBoard pi4jGpio() {
        gpioBoard = gpioBoard != null ? gpioBoard : Pi4jBoard.forGpio();
        return gpioBoard;
    }

    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        if (gpioChip != null) {
            gpioChip.close();
        }
        devices.forEach(SpiDevice::close);
        if (ids != null) {
            ids.close();
        }
        if (gpioBoard != null) {
            gpioBoard.close();
        }
        if (spiBoard != null) {
            spiBoard.close();
        }
    }
}
