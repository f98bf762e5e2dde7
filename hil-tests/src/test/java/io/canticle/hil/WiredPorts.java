package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanPort;
import io.canticle.car.ports.PortKind;
import io.canticle.car.ports.PortName;
import io.canticle.car.ports.PortSettings;
import io.canticle.car.ports.RealDevices;
import io.canticle.contract.PortContract;
import io.canticle.text.Quantities;
import java.util.List;

/**
 * The contract on real hardware. It runs only when asked for, as docs/guides/troubleshooting.md says: {@code
 * -Dit.test=WiredPorts -Dports=FIRST,SECOND -Dcrystal=16MHz}.
 */
class WiredPorts extends PortContract {
    private final RealDevices hardware = closeLater(new RealDevices(clock, _ -> {}));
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
    protected CanPort open(int number) throws Exception {
        PortName name = PortName.parse(names().get(number));
        throughPi4j |= name.kind() == PortKind.PI4J;
        PortSettings settings = PortSettings.of(BITRATE, crystal() == null ? null : Quantities.frequency(crystal()));
        name.check(settings);
        return name.open(settings, hardware);
    }

    @Override
    protected void assertAllocation(long bytesFor100Frames) {
        assertThat(bytesFor100Frames > 0)
                .as("allocated " + bytesFor100Frames + " bytes; only Pi4J does")
                .isEqualTo(throughPi4j);
    }
}
