package io.canticle.car.ports;

import io.canticle.can.BusRate;
import io.canticle.can.CanPort;
import io.canticle.driver.spi.SpiDevice;
import io.canticle.text.Text;

/**
 * Where a bus or a converter is, as the user names it.
 *
 * @param address what follows the kind's prefix, such as {@code can0}
 */
public record PortName(PortKind kind, String address) {
    public static final PortName SIMULATOR = new PortName(PortKind.SIM, "");

    public static PortName parse(String text) {
        for (PortKind kind : PortKind.values()) {
            if (text.startsWith(kind.prefix)
                    && kind.address
                            .matcher(text.substring(kind.prefix.length()))
                            .matches()) {
                return new PortName(kind, text.substring(kind.prefix.length()));
            }
        }
        throw new IllegalArgumentException(Text.quote(text) + " is not a port; give " + PortKind.examples());
    }

    /** As {@link #parse} reads it. */
    public String text() {
        return kind.prefix + address;
    }

    public boolean isSimulated() {
        return kind == PortKind.SIM;
    }

    /**
     * Finds what is wrong before anything is opened.
     *
     * @throws IllegalArgumentException with the cause
     */
    public void check(PortSettings settings) {
        settings.checkSpiClock();
        if (settings.isFd()) {
            BusRate.requireData(settings.bitrate(), settings.dataBitrate());
        }
        kind.check.accept(settings);
    }

    public CanPort open(PortSettings settings, RealDevices real) {
        return kind.opener.open(address, settings, real);
    }

    /** For a converter. */
    public SpiDevice openSpi(int clockHz, RealDevices real) {
        return kind == PortKind.PI4J ? real.pi4jSpi(address, clockHz) : real.spidev(address, clockHz);
    }

    /** The settings of a simulated port that resembles this port as closely as possible. */
    public PortSettings simulated(PortSettings settings) {
        return kind.isSpi() || isSimulated() || settings.isFd()
                ? settings
                : PortSettings.of(settings.bitrate() >= 500_000 ? 500_000 : 250_000, null);
    }
}
