package io.canticle.vcu.ports;

import io.canticle.text.Text;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a bus is, as the user names it. */
public sealed interface PortName {
    String FORMS = "sim, spidev:/dev/spidev0.0, pi4j:0.0, socketcan:can0, slcan:/dev/ttyACM0 or slcan://HOST:PORT";

    record Simulator() implements PortName {}

    /** A chip on a real SPI bus. */
    sealed interface Spi extends PortName {}

    record SpidevFile(Path device) implements Spi {}

    record Pi4j(int bus, int chipSelect) implements Spi {}

    record SocketCan(String name) implements PortName {}

    record SlcanSerial(Path device) implements PortName {}

    record SlcanTcp(String host, int port) implements PortName {}

    /** As {@link #parse} reads it. */
    default String text() {
        return switch (this) {
            case Simulator _ -> "sim";
            case SpidevFile(Path device) -> "spidev:" + device;
            case Pi4j(int bus, int chipSelect) -> "pi4j:" + bus + "." + chipSelect;
            case SocketCan(String name) -> "socketcan:" + name;
            case SlcanSerial(Path device) -> "slcan:" + device;
            case SlcanTcp(String host, int port) -> "slcan://" + host + ":" + port;
        };
    }

    static PortName parse(String text) {
        Matcher pi4j = Pattern.compile("pi4j:([0-6])\\.([0-2])").matcher(text);
        Matcher tcp = Pattern.compile("slcan://([^/\\s]+):(\\d{1,5})/?").matcher(text);
        Matcher named =
                Pattern.compile("(spidev|socketcan|slcan):(?!//)([^\\x00]+)").matcher(text);
        if (text.equals("sim")) {
            return new Simulator();
        } else if (pi4j.matches()) {
            return new Pi4j(Integer.parseInt(pi4j.group(1)), Integer.parseInt(pi4j.group(2)));
        } else if (tcp.matches() && Integer.parseInt(tcp.group(2)) <= 0xFFFF) {
            return new SlcanTcp(tcp.group(1), Integer.parseInt(tcp.group(2)));
        } else if (!named.matches()) {
            throw new IllegalArgumentException(Text.quote(text) + " is not a port; give " + FORMS);
        }
        return switch (named.group(1)) {
            case "spidev" -> new SpidevFile(Path.of(named.group(2)));
            case "socketcan" -> new SocketCan(named.group(2));
            default -> new SlcanSerial(Path.of(named.group(2)));
        };
    }
}
