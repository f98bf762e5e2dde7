package io.canticle.vcu.selftest;

import io.canticle.can.BusRate;
import io.canticle.can.PortException;
import io.canticle.can.PortState;
import io.canticle.car.config.BusConfig;
import io.canticle.car.ports.PortKind;
import io.canticle.car.support.Names;
import io.canticle.car.support.Units;
import io.canticle.driver.socketcan.InterfaceStatus;
import io.canticle.vcu.report.Finding;
import java.io.File;
import java.util.List;

/** A bus whose controller this program does not drive. Little can be learned of it without sending. */
final class AdapterCheck {
    private AdapterCheck() {}

    /** Throws {@link PortException} if there is no such device. */
    static Finding run(BusConfig bus) {
        String subject = bus.name() + ": adapter";
        if (bus.port().isSimulated()) {
            return new Finding(subject, "a simulated CAN FD controller, with nothing to test", "");
        }
        if (bus.port().kind() == PortKind.SOCKETCAN) {
            return judge(
                    subject,
                    InterfaceStatus.read(bus.port().address()),
                    bus.portSettings().rate());
        }
        if (bus.port().kind() == PortKind.SLCAN_SERIAL
                && !isWritableDevice(new File(bus.port().address()))) {
            throw new PortException(bus.port().address()
                    + " is missing, is no serial device, or may not be written;"
                    + " plug it in, and join the dialout group");
        }
        // Some firmware acknowledges frames even in listen-only mode, so the channel is not opened.
        return new Finding(
                subject,
                bus.port().text() + " " + SelftestResults.NOT_TESTED,
                "SLCAN cannot be checked without joining the bus");
    }

    private static boolean isWritableDevice(File file) {
        return file.canWrite() && !file.isFile() && !file.isDirectory();
    }

    static Finding judge(String subject, InterfaceStatus status, BusRate rate) {
        String state = status.name() + (status.driver().isEmpty() ? "" : " (" + status.driver() + ")") + " is "
                + Names.words(status.state()) + (status.bitrate() > 0 ? " at " + Units.rate(status.bitrate()) : "")
                + describe(status.counters());
        if (!status.obstacle(rate).isEmpty()) {
            return Finding.failure(subject, state, status.obstacle(rate));
        }
        if (status.state() == PortState.BUS_OFF) {
            return Finding.failure(subject, state, "check the bit rate and the wiring, and take it down and up");
        }
        List<String> warnings = status.warnings(rate);
        InterfaceStatus.Counters counters = status.counters();
        if (warnings.isEmpty()
                && (status.state() != PortState.ACTIVE || counters.busErrors() + counters.busOffs() > 0)) {
            return new Finding(
                    subject, state, "it has met errors; check the other nodes, their bit rate, and the termination");
        }
        if (warnings.isEmpty() && counters.overflows() > 0) {
            return new Finding(
                    subject, state, "its driver has lost frames; lighten the bus, or the board's other work");
        }
        // An adapter that does not report missing acknowledgements still works.
        boolean works = warnings.stream().allMatch(warning -> warning.endsWith("berr-reporting on"));
        return new Finding(subject, state, String.join(". ", warnings), !works);
    }

    private static String describe(InterfaceStatus.Counters counters) {
        return "; so far " + Units.count(counters.sent()) + " sent, " + Units.count(counters.received()) + " received, "
                + Units.count(counters.overflows(), "overflow") + ", " + Units.count(counters.busErrors(), "bus error")
                + ", " + Units.count(counters.busOffs(), "bus-off")
                + (counters.transmitErrors() < 0
                        ? ""
                        : "; error counters " + counters.transmitErrors() + " for sending and "
                                + counters.receiveErrors() + " for receiving");
    }
}
