package io.canticle.car.config;

import io.canticle.module.Settings;
import io.canticle.text.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * {@code [gpio]}.
 *
 * @param chip the path or label of the kernel's GPIO chip, or empty for the one behind the board's header
 * @param checksSpiPins whether the lines are numbered as on a Raspberry Pi, so that its SPI pins can be refused
 */
public record GpioConfig(
        Port port, String chip, @Nullable Integer heartbeat, boolean checksSpiPins, Settings settings) {
    public static final String HEARTBEAT = "heartbeat_gpio";

    private static final String CHIP_PREFIX = "gpiochip:";

    public enum Port {
        NONE,
        SIM,
        GPIOCHIP,
        PI4J
    }

    static GpioConfig none(Settings settings) {
        return new GpioConfig(Port.NONE, "", null, true, settings);
    }

    static GpioConfig read(Settings settings, boolean simulate) {
        String text = settings.text("port", null);
        boolean named = text.matches(CHIP_PREFIX + "[^\\x00]+");
        Port port =
                switch (named ? "gpiochip" : text) {
                    case "sim" -> Port.SIM;
                    case "gpiochip" -> Port.GPIOCHIP;
                    case "pi4j" -> Port.PI4J;
                    default ->
                        throw settings.error(
                                "port",
                                Text.quote(text) + " is not one of sim, gpiochip, gpiochip:/dev/gpiochip0, pi4j"
                                        + Text.didYouMean(text, List.of("sim", "gpiochip", "pi4j")));
                };
        GpioConfig config = new GpioConfig(
                simulate ? Port.SIM : port,
                named ? text.substring(CHIP_PREFIX.length()) : "",
                settings.has(HEARTBEAT) ? settings.integer(HEARTBEAT, null, 0, 1023) : null,
                settings.flag("check_spi_pins", true),
                settings);
        settings.rejectUnknown();
        return config;
    }

    public boolean isReal() {
        return port == Port.GPIOCHIP || port == Port.PI4J;
    }

    public boolean isSimulated() {
        return port == Port.SIM;
    }
}
