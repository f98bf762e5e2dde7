package io.canticle.car.ports;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.canticle.can.CanFrame;
import io.canticle.can.PortException;
import io.canticle.linux.Libc;
import io.canticle.sim.VirtualClock;
import java.util.List;
import org.junit.jupiter.api.Test;

class RealDevicesTest {
    /** Claims need no interface. This name is the test's own, even beside another build. */
    private static final String NAME = "test" + ProcessHandle.current().pid();

    private static void claim(RealDevices hardware, String suffix, CanFrame... frames) {
        hardware.claimIds(NAME + suffix, List.of(frames));
    }

    @Test
    void twoBoardsMayShareAnInterfaceButNotAnId() {
        assumeTrue(Libc.AVAILABLE);
        CanFrame torque = new CanFrame().standard(0x201);
        try (RealDevices second = new RealDevices(new VirtualClock(), _ -> {})) {
            try (RealDevices first = new RealDevices(new VirtualClock(), _ -> {})) {
                claim(first, "a", torque, torque);
                claim(second, "a", new CanFrame().standard(0x202), new CanFrame().extended(0x201));
                claim(second, "b", torque);

                assertThatThrownBy(() -> claim(second, "a", torque))
                        .isInstanceOf(PortException.class)
                        .hasMessageContaining("id 0x201 on " + NAME + "a: another vcu");
            }
            claim(second, "a", torque);
        }
    }
}
