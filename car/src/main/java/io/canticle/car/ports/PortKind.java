package io.canticle.car.ports;

import io.canticle.can.CanPort;
import io.canticle.driver.slcan.SlcanPort;
import io.canticle.driver.slcan.SlcanSettings;
import io.canticle.driver.socketcan.SocketCanPort;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The one list of the kinds of port: how each is written, checked and opened. */
@SuppressWarnings("ImmutableEnumChecker") // Functions, which hold nothing.
public enum PortKind {
    SIM("sim", "", "", PortSettings::checkSimulated, (_, _, _) -> {
        throw new IllegalArgumentException("the simulator is no hardware");
    }),
    SPIDEV(
            "spidev:",
            PortKind.ANY_NAME,
            "/dev/spidev0.0",
            PortSettings::checkRealChip,
            (path, settings, real) -> real.meteredMcp2515(path, settings)),
    PI4J(
            "pi4j:",
            "[0-6]\\.[0-2]",
            "0.0",
            PortSettings::checkRealChip,
            (pins, settings, real) ->
                    real.mcp2515("/dev/spidev" + pins, () -> real.pi4jSpi(pins, settings.spiClockHz()), settings)),
    SOCKETCAN(
            "socketcan:",
            PortKind.ANY_NAME,
            "can0",
            _ -> {},
            (name, settings, real) ->
                    SocketCanPort.open(name, settings.rate(), settings.mayBeAbsent(), real.warnings, real.clock)),
    SLCAN_SERIAL(
            "slcan:",
            PortKind.ANY_NAME,
            "/dev/ttyACM0",
            PortKind::slcan,
            (path, settings, real) -> slcan(settings).openSerial(Path.of(path), settings.baud(), real.clock)),
    SLCAN_TCP(
            "slcan://",
            "[^/\\s]+:" + PortKind.TCP_PORT + "/?",
            "HOST:PORT",
            PortKind::slcan,
            (address, settings, real) -> slcan(settings)
                    .openTcp(
                            address.substring(0, address.lastIndexOf(':')),
                            Integer.parseInt(address.replaceAll(".*:|/", "")),
                            real.clock));

    private static final String ANY_NAME = "(?!//)[^\\x00]+";

    /** From 0 to 65535. */
    private static final String TCP_PORT = "([0-5]?\\d{1,4}|6[0-4]\\d{3}|65[0-4]\\d\\d|655[0-2]\\d|6553[0-5])";

    interface Opener {
        CanPort open(String address, PortSettings settings, RealDevices real);
    }

    final String prefix;
    final Pattern address;
    private final String example;
    final Consumer<PortSettings> check;
    final Opener opener;

    /** The check throws IllegalArgumentException for settings that this kind cannot work with. */
    PortKind(String prefix, String address, String example, Consumer<PortSettings> check, Opener opener) {
        this.prefix = prefix;
        this.address = Pattern.compile(address);
        this.example = prefix + example;
        this.check = check;
        this.opener = opener;
    }

    private static SlcanSettings slcan(PortSettings settings) {
        SlcanSettings classic = SlcanPort.builder(settings.bitrate()).mayBeAbsent(settings.mayBeAbsent());
        return settings.isFd() ? classic.dataBitrate(settings.dataBitrate()) : classic;
    }

    /** Whether it is a chip on a real SPI bus. */
    public boolean isSpi() {
        return this == SPIDEV || this == PI4J;
    }

    /** Whether it is an MCP2515 whose transfers cost what the settings say, so that its timing can be planned. */
    public boolean hasKnownTiming() {
        return this == SIM || this == SPIDEV;
    }

    /** Whether a frame can be started at an instant. Pi4J and SLCAN's threads come in between. */
    public boolean keepsSlots() {
        return hasKnownTiming() || this == SOCKETCAN;
    }

    /** How such a port is written. */
    public String example() {
        return example;
    }

    /** An example of each. */
    static String examples() {
        return Arrays.stream(values())
                .map(kind -> kind.example)
                .collect(Collectors.joining(", "))
                .replaceFirst(", ([^,]*)$", " or $1");
    }
}
