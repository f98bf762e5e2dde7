package io.canticle.vcu.report;

import io.canticle.car.support.Units;
import io.canticle.realtime.KernelFiles;
import java.nio.file.Files;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Reads the host's settings, and judges them. */
public record MachineChecks(KernelFiles kernel) {
    private static final int CAP_IPC_LOCK = 14;
    private static final int CAP_SYS_NICE = 23;

    public List<Finding> all() {
        String version = kernel.read("proc/sys/kernel/version");
        boolean realtime = version.contains("PREEMPT_RT")
                || kernel.read("sys/kernel/realtime").equals("1");
        String isolated = kernel.read("sys/devices/system/cpu/isolated");
        String runtime = kernel.read("proc/sys/kernel/sched_rt_runtime_us");
        return List.of(
                new Finding(
                        "Machine",
                        kernel.find(
                                        "proc/cpuinfo",
                                        "(?m)^(?:Model|model name)\\s*: (.*)",
                                        System.getProperty("os.arch", ""))
                                + ", "
                                + Units.count(
                                        list("sys/devices/system/cpu", "cpu\\d+")
                                                .size(),
                                        "CPU") + ", Java " + Runtime.version().feature(),
                        ""),
                Finding.of(
                        "Kernel",
                        kernel.read("proc/sys/kernel/osrelease") + (realtime ? ", PREEMPT_RT" : ", not PREEMPT_RT"),
                        realtime,
                        "install a real-time kernel, such as Debian's linux-image-rt-arm64"),
                Finding.of(
                        "Isolated CPUs",
                        isolated.isEmpty() ? "none" : isolated,
                        !isolated.isEmpty(),
                        "add isolcpus=N nohz_full=N rcu_nocbs=N to the kernel's command line, for the last CPU"),
                governor(),
                Finding.of(
                        "Real-time throttle",
                        runtime.equals("-1")
                                ? "off"
                                : runtime + " us of each " + kernel.read("proc/sys/kernel/sched_rt_period_us"),
                        !runtime.matches("\\d{1,5}|[1-8]\\d{5}"),
                        "sudo sysctl kernel.sched_rt_runtime_us=950000"),
                limit("Priority limit", "Max realtime priority", CAP_SYS_NICE, "unlimited|8[1-9]|9\\d", "rtprio 81"),
                limit("Memory lock limit", "Max locked memory", CAP_IPC_LOCK, "unlimited", "memlock unlimited"),
                spi(),
                gpio(),
                releasedOutputs(),
                can());
    }

    private Finding governor() {
        List<String> governors = list("sys/devices/system/cpu/cpufreq", "policy\\d+").stream()
                .map(policy -> kernel.read("sys/devices/system/cpu/cpufreq/" + policy + "/scaling_governor"))
                .distinct()
                .toList();
        return Finding.of(
                "Governor",
                governors.isEmpty() ? "no frequency scaling" : String.join(", ", governors),
                governors.stream().allMatch("performance"::equals),
                "echo performance | sudo tee /sys/devices/system/cpu/cpufreq/policy*/scaling_governor");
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

    private Finding spi() {
        List<String> devices = list("dev", "spidev\\d+\\.\\d+");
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
        List<String> chips = list("dev", "gpiochip\\d+");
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

    /** A Pi 5's header has a driver of its own, and one kernel may hold both. */
    private Finding releasedOutputs() {
        String board = kernel.read("proc/device-tree/compatible");
        String subject = "Outputs after a kill";
        if (!board.contains("raspberrypi")) {
            return new Finding(subject, "not a Raspberry Pi, so unknown", "measure what an output does after kill -9");
        }
        String driver = board.contains("bcm2712") ? "pinctrl_rp1" : "pinctrl_bcm2835";
        return switch (kernel.read("sys/module/" + driver + "/parameters/persist_gpio_outputs")) {
            case "N" -> new Finding(subject, "become inputs (strict_gpiod)", "");
            case "Y" ->
                new Finding(
                        subject, "stay driven", "add dtparam=strict_gpiod to /boot/firmware/config.txt, and reboot");
            default ->
                new Finding(
                        subject,
                        "may stay driven: this kernel has no strict_gpiod",
                        "update the kernel, add dtparam=strict_gpiod to /boot/firmware/config.txt, and reboot");
        };
    }

    private Finding can() {
        List<String> links = list("sys/class/net", ".*").stream()
                .filter(link -> kernel.read("sys/class/net/" + link + "/type").equals("280"))
                .toList();
        List<String> down = links.stream()
                .filter(link -> !kernel.read("sys/class/net/" + link + "/flags").matches(".*[13579bdf]"))
                .toList();
        List<String> all = Stream.concat(
                        links.stream().map(link -> link + (down.contains(link) ? " (down)" : "")),
                        list("dev", "ttyACM\\d+").stream())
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

    private List<String> list(String folder, String regex) {
        return Stream.of(Objects.requireNonNullElse(
                        kernel.root().resolve(folder).toFile().list(), new String[0]))
                .filter(name -> name.matches(regex))
                .sorted()
                .toList();
    }
}
