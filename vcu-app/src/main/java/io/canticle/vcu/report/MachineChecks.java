package io.canticle.vcu.report;

import io.canticle.car.support.Units;
import io.canticle.realtime.KernelFiles;
import io.canticle.vcu.machine.KernelSetting;
import io.canticle.vcu.machine.KernelSettings;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Reads the host's settings, and judges them. */
public record MachineChecks(KernelFiles kernel) {
    private static final int CAP_IPC_LOCK = 14;
    private static final int CAP_SYS_NICE = 23;

    public List<Finding> all() {
        BootChecks boot = new BootChecks(kernel);
        List<Finding> findings = new ArrayList<>(List.of(machine()));
        findings.addAll(boot.all());
        KernelSettings.read(kernel).forEach(setting -> findings.add(judge(setting)));
        findings.addAll(List.of(
                throttle(),
                limit("Priority limit", "Max realtime priority", CAP_SYS_NICE, "unlimited|8[1-9]|9\\d", "rtprio 81"),
                limit("Memory lock limit", "Max locked memory", CAP_IPC_LOCK, "unlimited", "memlock unlimited"),
                spi(boot),
                gpio(),
                can()));
        if (!boot.isPi()) {
            findings.add(new Finding(
                    "Outputs after a kill",
                    "not a Raspberry Pi, so unknown",
                    "measure what an output does after kill -9"));
        }
        return findings;
    }

    private static Finding judge(KernelSetting setting) {
        return Finding.of(
                setting.subject(),
                setting.present(),
                setting.isRight(),
                "sudo vcu tune sets " + setting.wanted() + "; enable canticle-tune for each boot");
    }

    private Finding machine() {
        String model =
                kernel.find("proc/cpuinfo", "(?m)^(?:Model|model name)\\s*: (.*)", System.getProperty("os.arch", ""));
        int cpus = kernel.list("sys/devices/system/cpu", "cpu\\d+").size();
        return new Finding(
                "Machine",
                model + ", " + Units.count(cpus, "CPU") + ", Java "
                        + Runtime.version().feature(),
                "");
    }

    private Finding throttle() {
        String runtime = kernel.read("proc/sys/kernel/sched_rt_runtime_us");
        return Finding.of(
                "Real-time throttle",
                runtime.equals("-1")
                        ? "off"
                        : runtime + " us of each " + kernel.read("proc/sys/kernel/sched_rt_period_us"),
                !runtime.matches("\\d{1,5}|[1-8]\\d{5}"),
                "sudo sysctl kernel.sched_rt_runtime_us=950000");
    }

    private Finding limit(String subject, String name, int capability, String enough, String line) {
        boolean privileged = kernel.hasCapability(capability);
        String limit = kernel.limit(name);
        return Finding.of(
                subject,
                privileged ? "lifted by a capability" : limit,
                privileged || limit.matches(enough),
                "add \"USER - " + line + "\" to /etc/security/limits.conf, and log in again");
    }

    private Finding spi(BootChecks boot) {
        List<String> devices = kernel.list("dev", "spidev" + boot.spiNumbers() + "\\.\\d+");
        if (devices.isEmpty()) {
            return new Finding(
                    "SPI",
                    "no spidev device",
                    "for an MCP2515, set dtparam=spi=on in /boot/firmware/config.txt, with no mcp2515 overlay");
        }
        return Finding.of(
                "SPI",
                String.join(", ", devices),
                devices.stream()
                        .allMatch(device ->
                                Files.isWritable(kernel.root().resolve("dev").resolve(device))),
                "sudo usermod -aG spi $USER, and log in again");
    }

    private Finding gpio() {
        List<String> chips = kernel.list("dev", "gpiochip\\d+");
        if (chips.isEmpty()) {
            return new Finding(
                    "GPIO",
                    "no gpiochip device",
                    "none is needed for the simulator, or with no [gpio] table and no int_gpio");
        }
        return Finding.of(
                "GPIO",
                String.join(", ", chips),
                chips.stream()
                        .allMatch(chip ->
                                Files.isWritable(kernel.root().resolve("dev").resolve(chip))),
                "sudo usermod -aG gpio $USER, and log in again");
    }

    private Finding can() {
        List<String> links = kernel.list("sys/class/net", ".*").stream()
                .filter(link -> kernel.read("sys/class/net/" + link + "/type").equals("280"))
                .toList();
        List<String> down = links.stream()
                .filter(link -> !kernel.read("sys/class/net/" + link + "/flags").matches(".*[13579bdf]"))
                .toList();
        List<String> all = Stream.concat(
                        links.stream().map(link -> link + (down.contains(link) ? " (down)" : "")),
                        kernel.list("dev", "ttyACM\\d+").stream())
                .toList();
        if (all.isEmpty()) {
            return new Finding(
                    "CAN",
                    "no interface or USB adapter",
                    "none is needed for an MCP2515 on spidev or the simulator; otherwise plug one in");
        }
        return Finding.of(
                "CAN",
                String.join(", ", all),
                down.isEmpty(),
                "sudo ip link set " + down.stream().findFirst().orElse("") + " up type can bitrate 500000");
    }
}
