package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The archive on QEMU's Raspberry Pi 4, under Debian's PREEMPT_RT kernel with the Pi's own GPIO and SPI drivers. The
 * guest has no network and no disk. Nothing answers on its SPI, and emulation says nothing of timing.
 */
@Tag("pi")
class RaspberryPiIT {
    private static final String SPI = "/soc/spi@7e204000";
    private static final List<String> MODULES =
            List.of("spi-bcm2835", "cpufreq_ondemand", "cpufreq-dt", "raspberrypi-cpufreq");

    /** No SPI is as quick as this plan has it. */
    private static final String BOARD = """
            version = 2
            board = { tick = "200 ms", stall_timeout = "off" }
            gpio = { port = "gpiochip", heartbeat_gpio = 27 }
            [buses.can0]
            port = "spidev:/dev/spidev0.0"
            crystal = "16 MHz"
            int_gpio = 23
            critical = false
            spi_call = "1 us"
            spi_byte = "0.1 us"
            spi_reselect = "1 us"
            [modules.wires]
            kind = "inputs"
            digital.open = { gpio = 20 }
            [modules.fan]
            kind = "switch"
            on = { value = "wires.open", below = 0.5 }
            off = { value = "wires.open", above = 0.5 }
            gpio = 26
            """;

    @TempDir
    static Path folder;

    private static String console;

    @BeforeAll
    static void boot() throws Exception {
        List<Object> command = emulators(
                "qemu-system-aarch64",
                "-M",
                "raspi4b",
                "-kernel",
                kernelFile("vmlinuz-.*"),
                "-dtb",
                deviceTree(),
                "-initrd",
                initramfs());
        command.addAll(List.of(
                "-append",
                "earlycon=pl011,0xfe201000 console=ttyAMA0 quiet  mitigations=off isolcpus=3 irqaffinity=0-2"));
        // On one thread, since the cores that have yet to be started spin.
        command.addAll(List.of(
                "-accel tcg,thread=single -nic none -display none -monitor none -serial stdio -no-reboot".split(" ")));
        try (Program guest = Program.start(folder, command.toArray())) {
            guest.until(
                    () -> guest.out().contains("== end") || guest.out().contains("Kernel panic"),
                    Duration.ofMinutes(45));
            console = guest.out().replace("\r", "");
            System.out.println(console);
        }
    }

    /** One of the emulator's programs, with its own libraries. */
    private static List<Object> emulators(String program, Object... arguments) {
        Path root = Arm64.unpacked("emulator");
        Path libraries = root.resolve("usr/lib/x86_64-linux-gnu");
        List<Object> command = new ArrayList<>(List.of(
                "env",
                "QEMU_MODULE_DIR=" + libraries.resolve("qemu"),
                libraries.resolve("ld-linux-x86-64.so.2"),
                "--library-path",
                libraries,
                root.resolve("usr/bin/" + program)));
        command.addAll(List.of(arguments));
        return command;
    }

    private static Path kernelFile(String name) throws IOException {
        try (Stream<Path> files = Files.walk(Arm64.unpacked("kernel"))) {
            return files.filter(file -> file.getFileName().toString().matches(name))
                    .findFirst()
                    .orElseThrow();
        }
    }

    /** With SPI0 on, the first serial port free, and without the parts for HDMI, which QEMU lacks. */
    private static Path deviceTree() throws Exception {
        Path tree = Files.copy(kernelFile("bcm2711-rpi-4-b.dtb"), folder.resolve("pi.dtb"));
        String gpio = Program.output(
                        folder,
                        emulators("fdtget", tree, "/soc/gpio@7e200000", "phandle")
                                .toArray())
                .strip();
        for (String edit : List.of(
                "-ts /soc/interrupt-controller@7ef00100 status disabled",
                "-r /soc/serial@7e201000/bluetooth",
                "-ts /soc/clock@7ef00000 status disabled",
                "-ts /soc/i2c@7ef04500 status disabled",
                "-ts /soc/i2c@7ef09500 status disabled",
                "-ts " + SPI + " status okay",
                "-tu " + SPI + " cs-gpios " + gpio + " 8 1",
                "-pts " + SPI + "/chip@0 compatible rohm,dh2228fv",
                "-tu " + SPI + "/chip@0 reg 0")) {
            List<Object> command = emulators("fdtput", tree);
            command.addAll(List.of(edit.split(" ")));
            Program.output(folder, command.toArray());
        }
        return tree;
    }

    private static Path initramfs() throws Exception {
        Path root = folder.resolve("root");
        Program.output(folder, "cp", "-a", Arm64.unpacked("root"), root);
        Program.output(folder, "cp", "-a", Arm64.ARCHIVE, root.resolve("canticle"));
        Files.createSymbolicLink(root.resolve("bin"), Path.of("usr/bin"));
        Files.createDirectories(root.resolve("modules"));
        for (String module : MODULES) {
            Files.copy(kernelFile(module + "\\.ko.*"), root.resolve("modules/" + MODULES.indexOf(module) + ".ko.xz"));
        }
        Files.writeString(root.resolve("board.toml"), BOARD);
        assertThat(Files.copy(Peers.resource("pi-init"), root.resolve("init"))
                        .toFile()
                        .setExecutable(true))
                .isTrue();
        Program.output(
                folder,
                "sh",
                "-c",
                "cd root && find . ! -name 'classes_*.jsa' | \"$0\" cpio -o -H newc > ../initramfs",
                Peers.program("busybox", "busybox-static"));
        return folder.resolve("initramfs");
    }

    private static String step(String name) {
        assertThat(console).contains("== " + name + "\n");
        return console.split("== " + name + "\n", 2)[1].split("(?m)^== ", 2)[0].replaceAll(" +", " ");
    }

    @Test
    void aDryRunNamesTheChangesAndMakesNone() {
        assertThat(step("settings before")).contains("governor ondemand", "(spi0) policy 0");
        assertThat(step("dry run")).contains("would set Governor", "would set SPI worker spi0", "status 0");
        assertThat(step("settings after the dry run")).isEqualTo(step("settings before"));
    }

    @Test
    void tuneRaisesSpiAndTheIntLineAndNoOtherInterrupt() {
        assertThat(step("tune")).contains("status 0");
        assertThat(step("settings after"))
                .contains("governor performance", "SPI interrupt on 3", "(spi0) policy 1 priority 85 on 3");
        assertThat(step("settings after").lines().filter(line -> line.matches("\\(irq.* priority 85 .*")))
                .hasSize(2)
                .anyMatch(line -> line.contains("fe204000"))
                .anyMatch(line -> line.contains("canticle"));
    }

    @Test
    void theDoctorThenFindsAllInOrder() {
        assertThat(step("doctor"))
                .containsPattern("ok Kernel \\S+ PREEMPT_RT")
                .contains(
                        "ok Isolated CPUs 3",
                        "ok SPI worker spi0 FIFO 85",
                        "ok Governor",
                        "ok SPI spidev0.0",
                        "status 0")
                .doesNotContain("vcu tune");
    }

    @Test
    void theRunDrivesItsPinsAndLeavesNoneHigh() {
        assertThat(step("heartbeat")).contains("status 0");
        assertThat(step("pins in the run"))
                .containsPattern("gpio26.*gpio_out in hi")
                .containsPattern("gpio23.*gpio_in.*edge-falling");
        assertThat(step("pins after the run")).contains("gpio26").doesNotContain("gpio_out in hi");
    }

    @Test
    void theRunAllocatesNothingAndFindsItsSpiTooSlow() {
        assertThat(step("run"))
                .contains(
                        "CPU 3",
                        " 0 bytes allocated",
                        "the first tick, at the machine's uptime",
                        "can0: SPI is slower than planned",
                        "can0: SPI was too slow for the plan");
    }
}
