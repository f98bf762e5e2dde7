package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.PortState;
import io.canticle.driver.socketcan.InterfaceStatus;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The manual's recipe, under Debian's udev and systemd-networkd. The two PCI cards stand in for a HAT's chips. */
@EnabledIfSystemProperty(named = GuestMain.IN_GUEST, matches = "true")
class NetworkdInGuest {
    static final Path NETWORKD = Path.of("/lib/systemd/systemd-networkd");

    private static final String PAGE = "docs/reference/socketcan.md";

    @TempDir
    Path folder;

    private void sh(String command) throws Exception {
        Program.output(folder, "sh", "-ec", command);
    }

    private static String parentOf(String card) throws Exception {
        return Path.of("/sys/class/net", card, "device")
                .toRealPath()
                .getFileName()
                .toString();
    }

    private static void install(String folder, String name, String text) throws Exception {
        Files.writeString(Files.createDirectories(Path.of(folder)).resolve(name), text);
    }

    @Test
    void theRecipeNamesEachInterfaceAndBringsItUp() throws Exception {
        String second = parentOf("can1");
        String rules =
                Manual.blocks(PAGE, "udev").getFirst().replace("spi0.0", second).replace("spi0.1", parentOf("can0"));
        install("/run/udev/rules.d", "70-can.rules", rules);
        List<String> networks = Manual.blocks(PAGE, "ini");
        for (int i = 0; i < networks.size(); i++) {
            install("/run/systemd/network", "70-can" + i + ".network", networks.get(i));
        }
        sh("install -d -o systemd-network -g systemd-network /run/systemd/netif");
        try (Program udev = Program.start(folder, "/lib/systemd/systemd-udevd");
                Program networkd = Program.start(folder, NETWORKD)) {
            udev.until(() -> Files.exists(Path.of("/run/udev/control")));
            sh("SYSTEMD_IGNORE_CHROOT=1 udevadm control --ping --timeout 120; for card in can0 can1; do"
                    + " echo add > /sys/class/net/$card/uevent; done");
            assertComesUp(networkd, "can_drive", 100);
            assertComesUp(networkd, "can_aux", 100);
            assertThat(parentOf("can_drive")).isEqualTo(second);
            try (UsbAdapter _ = new UsbAdapter(folder, "can_usb")) {
                assertComesUp(networkd, "can_usb", 0);
            }
            // The dummy host's one socket, in place of the manual's.
            install(
                    "/run/udev/rules.d",
                    "70-can.rules",
                    Manual.blocks(PAGE, "udev").getLast().replace("1-1.2:1.0", "1-1:1.0"));
            sh("SYSTEMD_IGNORE_CHROOT=1 udevadm control --reload --timeout 120");
            try (UsbAdapter _ = new UsbAdapter(folder, "can_usb")) {
                assertComesUp(networkd, "can_usb", 0);
            }
        } finally {
            sh("modprobe -r kvaser_pci; modprobe kvaser_pci");
        }
    }

    private static void assertComesUp(Program networkd, String name, int restartMs) throws Exception {
        networkd.until(() -> Files.exists(Path.of("/sys/class/net", name))
                && InterfaceStatus.read(name).state() == PortState.ACTIVE);
        assertThat(InterfaceStatus.read(name))
                .extracting("bitrate", "restartMs")
                .containsExactly(500_000, restartMs);
    }
}
