package io.canticle.hil;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/**
 * Boots Debian's kernel under QEMU, with no network and this machine's files read-only, and runs the {@code *InGuest}
 * tests there: they need CAN, USB and CUSE, and the right to make devices. The guest shares nothing with the other
 * classes, and takes as long as all of them, so it runs beside them.
 */
@Execution(ExecutionMode.CONCURRENT)
@Tag("full")
class KernelIT {
    private static final List<String> BOOT_MODULES = List.of("virtio_pci", "9pnet_virtio", "9p");

    /** The two PCI cards are SJA1000 controllers on one bus. */
    private static final String MACHINE = """
            -accel tcg -smp 2 -m 1536 -nic none -display none -monitor none -serial stdio -no-reboot
            -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap
            -object can-bus,id=bus -device kvaser_pci,canbus=bus -device kvaser_pci,canbus=bus
            """;

    @TempDir
    Path folder;

    @TestFactory
    Stream<DynamicTest> onARealKernel() throws Exception {
        Path qemu = Peers.program("qemu-system-x86_64", "qemu-system-x86");
        Peers.program("candump", "can-utils");
        Peers.program("tc", "iproute2");
        Peers.program("socat", "socat");
        Path kernel = kernel();
        Peers.program("udevadm", "udev");
        Peers.require(Files.isExecutable(NetworkdInGuest.NETWORKD), "systemd");
        String version = kernel.getFileName().toString().replace("vmlinuz-", "");
        buildGuestFiles(version);
        List<Object> command = new ArrayList<>(List.of(qemu, "-kernel", kernel, "-initrd", initramfs(version)));
        command.addAll(List.of("-append", "console=ttyS0 quiet panic=-1 mitigations=off"));
        command.addAll(List.of(MACHINE.strip().split("\\s+")));
        try (Program guest = Program.start(folder, command.toArray())) {
            awaitEnd(guest);
            String console = guest.finish(0).out().replace("\r", "");
            System.out.println(console);
            assertThat(console).contains(GuestMain.FINISHED);
            List<String> results = console.lines()
                    .filter(line -> line.startsWith(GuestMain.RESULT))
                    .toList();
            assertThat(results).hasSizeGreaterThan(System.getProperty("guest.tests") == null ? 40 : 0);
            return results.stream()
                    .map(line -> line.split("\t", -1))
                    .map(part -> DynamicTest.dynamicTest(
                            part[1], () -> assertThat(part[2]).as(part[1]).isEqualTo("SUCCESSFUL")));
        }
    }

    /** On a busy machine the guest may take any time. Its tests have their own limits, so this is for a dead kernel. */
    private static void awaitEnd(Program guest) throws Exception {
        for (String seen = ""; !seen.contains(GuestMain.FINISHED); seen = guest.out()) {
            int length = seen.length();
            guest.until(() -> guest.out().length() > length, Duration.ofMinutes(45));
        }
    }

    private static Path kernel() throws IOException {
        Peers.require(
                System.getProperty("os.arch").equals("amd64") && Files.isDirectory(Path.of("/boot")),
                "linux-image-amd64");
        try (Stream<Path> files = Files.list(Path.of("/boot"))) {
            Optional<Path> kernel = files.filter(
                            file -> file.getFileName().toString().matches("vmlinuz-[\\d.+deb-]+-amd64"))
                    .filter(Files::isReadable)
                    .max(Comparator.naturalOrder());
            Peers.require(kernel.isPresent(), "linux-image-amd64");
            return kernel.orElseThrow();
        }
    }

    private void buildGuestFiles(String version) throws Exception {
        Peers.require(Files.exists(Path.of("/usr/include/fuse3/cuse_lowlevel.h")), "libfuse3-dev");
        compile("spidev-peer", "-I/usr/include/fuse3", "-lfuse3");
        compile("usb-adapter", "-pthread");
        compile("slow-clock", "-shared", "-fPIC");
        Path headers = Path.of("/lib/modules", version, "build");
        Peers.require(Files.isDirectory(headers), "linux-headers-amd64");
        Path module = Files.createDirectory(folder.resolve("module"));
        Files.copy(Peers.resource("gpio-peer.c"), module.resolve("gpio-peer.c"));
        Files.writeString(module.resolve("Kbuild"), "obj-m := gpio-peer.o\n");
        run(Peers.program("make", "make"), "-C", headers, "M=" + module, "modules");
        Files.copy(module.resolve("gpio-peer.ko"), guestFile("gpio-peer.ko"));
    }

    /** Builds the resource {@code NAME.c} into the guest's {@code /run/NAME}. */
    private void compile(String name, String... flags) throws Exception {
        List<Object> command = new ArrayList<>(List.of(Peers.program("gcc", "gcc"), "-Wall", "-Werror", "-O1"));
        command.addAll(List.of("-o", guestFile(name), Peers.resource(name + ".c")));
        command.addAll(List.of(flags));
        run(command.toArray());
    }

    /** Where to put a file that the guest is to find in {@code /run}. */
    private Path guestFile(String name) throws IOException {
        return Files.createDirectories(folder.resolve("root/files")).resolve(name);
    }

    private Path initramfs(String version) throws Exception {
        Path busybox = Peers.program("busybox", "busybox-static");
        Peers.require(!Files.readString(busybox, ISO_8859_1).substring(0, 2048).contains("ld-linux"), "busybox-static");
        Path root = Files.createDirectories(folder.resolve("root"));
        Files.copy(busybox, root.resolve("busybox"), StandardCopyOption.COPY_ATTRIBUTES);
        Set<String> modules = new LinkedHashSet<>();
        for (String module : BOOT_MODULES) {
            run(Peers.program("modprobe", "kmod"), "-S", version, "--show-depends", module)
                    .lines()
                    .filter(line -> line.startsWith("insmod "))
                    .forEach(line -> modules.add(line.split(" ", -1)[1]));
        }
        int order = 10;
        for (String module : modules) {
            Files.copy(
                    Path.of(module),
                    root.resolve("module" + order++ + "-" + Path.of(module).getFileName()));
        }
        List<String> java = List.of(
                System.getProperty("java.home") + "/bin/java",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "--enable-native-access=ALL-UNNAMED",
                "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED",
                "-Djava.io.tmpdir=/run",
                "-Dcanticle.root=" + Program.ROOT,
                "-Dcanticle.requirePeers=true",
                "-cp",
                System.getProperty("java.class.path"),
                GuestMain.class.getName(),
                System.getProperty("guest.tests", ".*"));
        Files.writeString(
                guestFile("command"),
                "export JAVA25_HOME=" + quoted(System.getProperty("java.home")) + "\nexec "
                        + java.stream().map(KernelIT::quoted).collect(Collectors.joining(" ")) + "\n");
        Files.copy(Peers.resource("guest-init"), root.resolve("init"));
        assertThat(root.resolve("init").toFile().setExecutable(true)).isTrue();
        run("sh", "-c", "cd root && find . | ./busybox cpio -o -H newc > ../initramfs");
        return folder.resolve("initramfs");
    }

    private static String quoted(String word) {
        return "'" + word.replace("'", "'\\''") + "'";
    }

    private String run(Object... command) throws Exception {
        return Program.output(folder, command);
    }
}
