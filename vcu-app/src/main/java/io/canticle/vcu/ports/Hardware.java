package io.canticle.vcu.ports;

import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.PortException;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.mcp2515.Mcp2515Port;
import io.canticle.driver.mcp2515.Mcp2515Settings;
import io.canticle.driver.pi4j.Pi4jBoard;
import io.canticle.driver.slcan.SlcanPort;
import io.canticle.driver.socketcan.SocketCanPort;
import io.canticle.driver.spi.SpiDevice;
import io.canticle.driver.spi.Spidev;
import io.canticle.linux.Errno;
import io.canticle.linux.NameLocks;
import io.canticle.scheduler.WaitingClock;
import io.canticle.vcu.support.Units;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Opens real ports and lines, and owns what they share. Close the ports first. */
public final class Hardware implements AutoCloseable {
    private final WaitingClock clock;
    private final List<SpiDevice> devices = new ArrayList<>();
    private @Nullable NameLocks ids;
    private @Nullable Pi4jBoard spiBoard;
    private @Nullable Pi4jBoard gpioBoard;

    public Hardware(WaitingClock clock) {
        this.clock = clock;
    }

    public CanPort open(PortSettings settings) {
        return switch (settings.name()) {
            case PortName.Spi spi -> openMcp2515(spi, settings);
            case PortName.SocketCan(String name) -> SocketCanPort.open(name, clock);
            case PortName.SlcanSerial(Path device) ->
                SlcanPort.builder(settings.bitrate()).openSerial(device, settings.baud(), clock);
            case PortName.SlcanTcp(String host, int port) ->
                SlcanPort.builder(settings.bitrate()).openTcp(host, port, clock);
            case PortName.Simulator _ -> throw new IllegalArgumentException("the simulator is no hardware");
        };
    }

    private CanPort openMcp2515(PortName.Spi name, PortSettings settings) {
        Integer line = settings.interruptGpio();
        GpioInput interrupt = line == null ? null : gpio().input(line, true);
        Mcp2515Settings chip = Mcp2515Port.builder(spi(name, settings.spiClockHz()), settings.timing());
        return (interrupt == null ? chip : chip.interruptLine(interrupt)).open(clock);
    }

    public SpiDevice spi(PortName.Spi name, int clockHz) {
        return switch (name) {
            case PortName.SpidevFile(Path device) -> {
                devices.add(Spidev.open(device, clockHz));
                yield devices.getLast();
            }
            case PortName.Pi4j(int bus, int chipSelect) -> {
                // Pi4J takes no lock. This keeps a second instance out, however that names the chip.
                devices.add(Spidev.open(Path.of("/dev/spidev" + bus + "." + chipSelect), clockHz));
                spiBoard = spiBoard != null ? spiBoard : Pi4jBoard.forSpi();
                yield spiBoard.spi(bus, chipSelect, clockHz);
            }
        };
    }

    /**
     * Any number of programs can open a SocketCAN interface, and several boards may well share one. But two that send
     * one id would both command the device that obeys it.
     */
    public void claimIds(PortName port, List<CanFrame> sent) {
        if (!(port instanceof PortName.SocketCan(String name))) {
            return;
        }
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

    public Pi4jBoard gpio() {
        gpioBoard = gpioBoard != null ? gpioBoard : Pi4jBoard.forGpio();
        return gpioBoard;
    }

    @Override
    public void close() {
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
