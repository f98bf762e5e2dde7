package io.canticle.car.board;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.car.config.ModuleConfig;
import io.canticle.car.ports.PortKind;
import io.canticle.car.ports.PortName;
import io.canticle.module.LineUse;
import io.canticle.module.Settings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Refuses a pin that has two uses, or that belongs to an SPI bus in use, and an SPI device that is named twice. It
 * needs no board. The SPI pins are those of a Raspberry Pi's first two buses, which are the same on every model.
 */
public final class PinCheck {
    /** Where common HATs have their INT lines, as shipped or by a solder bridge. An idle MCP2515 drives INT high. */
    public static final List<Integer> HAT_INTERRUPTS = List.of(13, 22, 23, 24, 25);

    private static final int LAST_PULLED_UP = 8;
    private static final int SERIAL_OUT = 14;
    private static final int LAST_ON_THE_HEADER = 27;
    private static final Pattern SPI_DEVICE = Pattern.compile("(?:.*/spidev)?(\\d{1,3})\\.(\\d{1,3})");
    private static final List<List<Integer>> DATA_PINS = List.of(List.of(9, 10, 11), List.of(19, 20, 21));
    private static final List<List<Integer>> CHIP_SELECTS = List.of(List.of(8, 7), List.of(18, 17, 16));

    /** {@code ofKernelChip} is true for the INT pin of a chip under the kernel's driver. */
    private record Pin(
            int line, String user, boolean real, boolean ofKernelChip, boolean output, Settings settings, String key) {}

    private record SpiUser(String name, PortName port, Settings settings) {}

    private PinCheck() {}

    /** Throws {@code InputException} for the first mistake. */
    public static void run(BoardConfig config, List<LineUse> lines) {
        List<Pin> pins = pins(config, lines);
        Map<Integer, Pin> taken = new HashMap<>();
        for (Pin pin : pins) {
            Pin earlier = taken.putIfAbsent(pin.line, pin);
            if (earlier != null) {
                refuse(
                        pin,
                        pin.real && earlier.real && !earlier.ofKernelChip,
                        "GPIO " + pin.line + " is already used by " + earlier.user);
            }
        }
        Map<String, SpiUser> devices = new HashMap<>();
        for (SpiUser user : spiUsers(config)) {
            Matcher device = SPI_DEVICE.matcher(user.port.address());
            boolean numbered = device.matches();
            SpiUser earlier =
                    devices.putIfAbsent(numbered ? device.group(1) + "." + device.group(2) : user.port.address(), user);
            if (earlier != null) {
                throw user.settings.error("port", "this chip select is already used by " + earlier.name);
            }
            if (numbered && config.gpio.checksSpiPins()) {
                checkSpiPins(pins, user, Integer.parseInt(device.group(1)), Integer.parseInt(device.group(2)));
            }
        }
        warnOfHats(config, pins);
        warnOfTheHeader(config, pins);
        for (Pin pin : pins) {
            boolean guarded = lines.stream().anyMatch(use -> use.guarded() && use.number() == pin.line);
            if (guarded && pin.real && pin.line <= LAST_PULLED_UP && config.gpio.checksSpiPins()) {
                refuse(
                        pin,
                        false,
                        "a Raspberry Pi pulls GPIO 0 to 8 up while it boots, which would switch this on; choose"
                                + " a higher pin, or on another board, set check_spi_pins = false under [gpio]");
            }
        }
    }

    private static List<Pin> pins(BoardConfig config, List<LineUse> lines) {
        List<Pin> pins = new ArrayList<>();
        for (BusConfig bus : config.buses) {
            // Under the kernel's driver the line is not ours to read, but a chip still drives it.
            Integer line =
                    bus.port().kind() == PortKind.SOCKETCAN ? bus.portSettings().interruptGpio() : bus.interruptGpio();
            if (line != null) {
                String user = "the INT pin of bus " + bus.name();
                pins.add(new Pin(
                        line, user, !bus.port().isSimulated(), !bus.isChip(), false, bus.settings(), "int_gpio"));
            }
        }
        for (LineUse use : lines) {
            if (use.kind() == LineUse.Kind.INPUT || use.kind() == LineUse.Kind.OUTPUT) {
                Settings settings = config.modules.stream()
                        .filter(module -> module.name().equals(use.module()))
                        .map(ModuleConfig::settings)
                        .findFirst()
                        .orElse(config.gpio.settings());
                boolean output = use.kind() == LineUse.Kind.OUTPUT;
                pins.add(new Pin(use.number(), use.module(), config.gpio.isReal(), false, output, settings, use.key()));
            }
        }
        return pins;
    }

    private static List<SpiUser> spiUsers(BoardConfig config) {
        List<SpiUser> users = new ArrayList<>();
        config.buses.forEach(bus -> users.add(new SpiUser("bus " + bus.name(), bus.port(), bus.settings())));
        if (config.adc != null) {
            Settings settings = config.adc.settings();
            config.adc.ports().forEach(port -> users.add(new SpiUser("the converter", port, settings)));
        }
        return users.stream().filter(user -> user.port.kind().isSpi()).toList();
    }

    /** The overlay that enables a chip select takes those below it too, and SPI0's usual one takes both. */
    private static void checkSpiPins(List<Pin> pins, SpiUser user, int bus, int chipSelect) {
        for (Pin pin : pins) {
            if (!pin.real || bus >= DATA_PINS.size()) {
                continue;
            }
            int select = CHIP_SELECTS.get(bus).indexOf(pin.line);
            boolean sure = DATA_PINS.get(bus).contains(pin.line) || select == chipSelect;
            if (sure || (select >= 0 && (select < chipSelect || bus == 0))) {
                refuse(
                        pin,
                        sure,
                        "GPIO " + pin.line + " belongs to SPI" + bus + ", which " + user.name + " is on; choose another"
                                + " pin, or if the board's SPI is elsewhere, set check_spi_pins = false under [gpio]");
            }
        }
    }

    /** What cannot work is always an error. What may have worked is a warning in a version 1 file. */
    private static void refuse(Pin pin, boolean cannotWork, String cause) {
        if (cannotWork) {
            throw pin.settings.error(pin.key, cause);
        }
        pin.settings.refuseUnsafe(pin.key, cause);
    }

    private static void warnOfHats(BoardConfig config, List<Pin> pins) {
        boolean unknownInterrupts =
                config.buses.stream().anyMatch(bus -> bus.port().kind().isSpi() && bus.interruptGpio() == null);
        for (Pin pin : pins) {
            if (unknownInterrupts
                    && config.gpio.checksSpiPins()
                    && pin.real
                    && pin.output
                    && HAT_INTERRUPTS.contains(pin.line)) {
                config.source.warn(String.valueOf(pin.settings
                        .error(
                                pin.key,
                                "common CAN HATs drive GPIO " + pin.line + " high with a chip's INT pin;"
                                        + " choose another pin, or give each chip's int_gpio")
                        .getMessage()));
            }
        }
    }

    private static void warnOfTheHeader(BoardConfig config, List<Pin> pins) {
        for (Pin pin : pins) {
            String cause = pin.line == SERIAL_OUT
                    ? "a Raspberry Pi's serial port, if it is on, drives GPIO 14 high from boot; choose another pin"
                    : pin.line > LAST_ON_THE_HEADER && config.gpio.chip().isEmpty()
                            ? "a Raspberry Pi's header has GPIO 0 to 27; give the GPIO's number, not the pin's place"
                            : "";
            if (pin.real && pin.output && config.gpio.checksSpiPins() && !cause.isEmpty()) {
                config.source.warn(
                        String.valueOf(pin.settings.error(pin.key, cause).getMessage()));
            }
        }
    }
}
