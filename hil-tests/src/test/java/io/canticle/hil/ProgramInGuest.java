package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.can.CanFrame;
import io.canticle.car.ports.PortName;
import io.canticle.car.ports.RealDevices;
import io.canticle.driver.socketcan.InterfaceStatus;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.VirtualClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The built program against can-utils and the kernel's drivers. The guest is far too slow to keep any deadline. */
@EnabledIfSystemProperty(named = GuestMain.IN_GUEST, matches = "true")
class ProgramInGuest {
    @TempDir
    Path folder;

    private Program vcu(Object... more) throws IOException {
        Files.writeString(folder.resolve("slow.dbc"), """
                BO_ 291 Standard: 2 VCU
                BO_ 2566844416 Extended: 8 VCU
                BA_DEF_DEF_ "GenMsgCycleTime" 100;
                """);
        Stream<Object> fixed = Stream.of("run", "--dbc", "slow.dbc", "--priority", 0, "--log", "out.log");
        return Program.vcu(folder, Stream.concat(fixed, Stream.of(more)).toArray());
    }

    private void sh(String command) throws Exception {
        Program.output(folder, "sh", "-c", command);
    }

    private void talkOn(String link, Program vcu) throws Exception {
        try (Program candump = Program.start(folder, "candump", "-L", link)) {
            candump.await(" 123#0000\n");
            candump.await(" 18FEF000#0{16}\n");
        }
        sh("cangen " + link + " -g 20 -n 20 -e -I 1ABCDEF0 -L 1 -D i");
        vcu.until(() -> Files.readString(folder.resolve("out.log")).contains("1ABCDEF0#13"));
        stop(vcu);
        assertThat(Files.readAllLines(folder.resolve("out.log")))
                .filteredOn(line -> line.contains("1ABCDEF0#"))
                .map(line -> Integer.parseInt(line.substring(line.length() - 2), 16))
                .isEqualTo(IntStream.range(0, 20).boxed().toList());
    }

    private static void stop(Program vcu) throws Exception {
        vcu.signal("TERM");
        assertThat(vcu.status()).as(vcu.err()).isLessThan(2);
        assertThat(vcu.out()).contains(" 0 bytes allocated");
    }

    @Test
    void socketCanTalksToCandumpAndCangenThroughAnOutage() throws Exception {
        sh("ip link add vcan1 type vcan && ip link set vcan1 up");
        try (Program vcu = vcu("--port", "socketcan:vcan1")) {
            vcu.until(() -> folder.resolve("out.log").toFile().length() > 0);
            try (Program second = vcu("--port", "socketcan:vcan1")) {
                assertThat(second.finish(3).err()).contains("cannot send id 0x123 on vcan1: another vcu");
            }
            sh("ip link set vcan1 down && sleep 0.5 && ip link set vcan1 up");
            talkOn("vcan1", vcu);
            assertThat(vcu.err()).contains("1 device fault");
        }
    }

    @Test
    void aLateOneShotAdapterAtTheWrongRateWithNobodyOnTheBusFailsTheRun() throws Exception {
        Files.writeString(folder.resolve("one.dbc"), "BO_ 1 A: 2 VCU\nBA_DEF_DEF_ \"GenMsgCycleTime\" 100;\n");
        Files.writeString(folder.resolve("late.toml"), """
                version = 2
                board.stall_timeout = "off"
                buses.usb = { port = "socketcan:%s", critical = false }
                modules.one = { kind = "dbc", dbc = "one.dbc" }
                """.formatted(UsbAdapter.KERNEL_NAME));
        try (Program vcu = Program.vcu(folder, "run", "late.toml", "--priority", 0, "--duration", "forever")) {
            vcu.await("running");
            try (UsbAdapter adapter = new UsbAdapter(folder, UsbAdapter.KERNEL_NAME)) {
                adapter.begin("nobody");
                adapter.bringUp("bitrate 250000 one-shot on");
                vcu.until(() ->
                        InterfaceStatus.read(UsbAdapter.KERNEL_NAME).counters().sent() > 20);
                vcu.signal("TERM");
                assertThat(vcu.finish(1).out()).contains(" 0 bytes allocated");
            }
            assertThat(vcu.err())
                    .contains("usb is absent", "runs at 250000 bit/s", "error: usb: nobody acknowledged the last");
        }
    }

    @Test
    void theKernelsSlcanJoinsAServedBus() throws Exception {
        try (Program vcu = vcu("--serve", 0);
                Program _ = Cable.plugIn(
                        folder, "pty,raw,echo=0,link=/dev/ttyServed", "tcp:" + vcu.await("slcan://(\\S+)\n"))) {
            try (Program slcand =
                    Program.start(folder, "slcand", "-F", "-o", "-c", "-f", "-s6", "ttyServed", "slcan0")) {
                slcand.until(() -> Files.exists(Path.of("/sys/class/net/slcan0")));
                sh("ip link set slcan0 up");
                talkOn("slcan0", vcu);
            }
        }
    }

    @Test
    void spidevReachesTheChip() throws Exception {
        VirtualClock clock = new VirtualClock();
        SimulatedBus bus = new SimulatedBus(clock, 500_000);
        SimulatedNode peer = new SimulatedNode(bus);
        peer.onReceive(frame -> peer.send(new CanFrame().standard(frame.isExtended() ? 0x556 : 0x555)));
        try (SpidevPeer _ = new SpidevPeer("spidev1.0", bus, clock);
                Program vcu = vcu("--port", "spidev:/dev/spidev1.0", "--crystal", "16MHz")) {
            vcu.await("running");
            try (RealDevices second = new RealDevices(clock, _ -> {})) {
                assertThatThrownBy(() -> PortName.parse("pi4j:1.0").openSpi(1_000_000, second))
                        .hasMessageContaining("perhaps another vcu");
            }
            vcu.until(() -> Stream.of(" 555#", " 556#", " 123#0000")
                    .allMatch(Files.readString(folder.resolve("out.log"))::contains));
            stop(vcu);
        }
    }
}
