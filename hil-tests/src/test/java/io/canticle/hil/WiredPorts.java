package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanPort;
import io.canticle.text.Quantities;
import io.canticle.vcu.ports.Hardware;
import io.canticle.vcu.ports.PortName;
import io.canticle.vcu.ports.PortSettings;
import java.util.List;

/**
 * The contract on real hardware. It runs only when asked for, as docs/hardware.md describes: {@code
 * -Dit.test=WiredPorts -Dports=FIRST,SECOND -Dcrystal=16MHz}.
 */
class WiredPorts extends PortContract {
    private final Hardware hardware = closeLater(new Hardware(clock));
    private boolean throughPi4j;

    List<String> names() {
        List<String> names = List.of(System.getProperty("ports", "").split(",", -1));
        assertThat(names).as("-Dports=FIRST,SECOND").hasSize(2);
        return names;
    }

    String crystal() {
        return System.getProperty("crystal");
    }

    @Override
    CanPort open(int number) throws Exception {
        PortName name = PortName.parse(names().get(number));
        throughPi4j |= name instanceof PortName.Pi4j;
        PortSettings settings =
                PortSettings.of(name, BITRATE, crystal() == null ? null : Quantities.frequency(crystal()));
        settings.check();
        return hardware.open(settings);
    }

    @Override
    void assertAllocation(long bytesFor100Frames) {
        assertThat(bytesFor100Frames > 0)
                .as("allocated " + bytesFor100Frames + " bytes; only Pi4J does")
                .isEqualTo(throughPi4j);
    }
}
