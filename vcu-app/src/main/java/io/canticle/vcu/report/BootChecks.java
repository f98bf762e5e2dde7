package io.canticle.vcu.report;

import io.canticle.realtime.KernelFiles;
import java.nio.file.Files;
import java.util.BitSet;
import java.util.List;

/** Judges what is fixed when the machine boots, and says which boot file changes it. */
public record BootChecks(KernelFiles kernel) {
    private static final String CONFIG = "/boot/firmware/config.txt";
    private static final String PI_KERNEL =
            "sudo apt install linux-image-rpi-v8-rt, and add kernel=kernel8_rt.img to " + CONFIG;

    public List<Finding> all() {
        return isPi()
                ? List.of(realtimeKernel(), isolation(), spi(), releasedOutputs())
                : List.of(realtimeKernel(), isolation());
    }

    boolean isPi() {
        return kernel.read("proc/device-tree/compatible").contains("raspberrypi");
    }

    private Finding realtimeKernel() {
        String release = kernel.read("proc/sys/kernel/osrelease");
        boolean realtime = kernel.read("proc/sys/kernel/version").contains("PREEMPT_RT")
                || kernel.read("sys/kernel/realtime").equals("1");
        String state = release + (realtime ? ", PREEMPT_RT" : ", not PREEMPT_RT");
        if (isPi() && release.endsWith("-arm64") && !hasSpi()) {
            return new Finding(
                    "Kernel", state + ", Debian's own, with no SPI on this Pi", "on Raspberry Pi OS, " + PI_KERNEL);
        }
        String architecture = System.getProperty("os.arch", "").equals("aarch64") ? "arm64" : "amd64";
        return Finding.of(
                "Kernel",
                state,
                realtime,
                isPi() ? PI_KERNEL : "install a real-time kernel, such as Debian's linux-image-rt-" + architecture);
    }

    private Finding isolation() {
        String subject = "Isolated CPUs";
        String isolated = kernel.read("sys/devices/system/cpu/isolated");
        BitSet online = kernel.cpus("sys/devices/system/cpu/online");
        if (!isolated.isEmpty() || online.cardinality() < 2) {
            return new Finding(subject, isolated.isEmpty() ? "none, with no CPU to spare" : isolated, "");
        }
        int last = online.length() - 1;
        // A Pi's kernels are built without the tickless mode, and so have no such file.
        boolean tickless = Files.exists(kernel.root().resolve("sys/devices/system/cpu/nohz_full"));
        return new Finding(
                subject,
                "none",
                "add isolcpus=" + last + " irqaffinity=" + (last > 1 ? "0-" + (last - 1) : "0")
                        + (tickless ? " nohz_full=" + last : "")
                        + (isPi() ? " to the line in /boot/firmware/cmdline.txt" : " to the kernel's command line"));
    }

    /** A pattern for the numbers of the SPI buses that have pins. A Pi 5's bus 10 is always on, for its boot flash. */
    String spiNumbers() {
        return kernel.read("proc/device-tree/compatible").contains("bcm2712") ? "\\d" : "\\d+";
    }

    private List<String> spiControllers() {
        return kernel.list("sys/class/spi_master", "spi" + spiNumbers());
    }

    private boolean hasSpi() {
        return !spiControllers().isEmpty();
    }

    private Finding spi() {
        return Finding.of(
                "SPI controllers",
                hasSpi() ? String.join(", ", spiControllers()) : "none",
                hasSpi(),
                "for an MCP2515, add dtparam=spi=on to " + CONFIG);
    }

    /** A Pi 5's header has a driver of its own, and one kernel may hold both. */
    private Finding releasedOutputs() {
        String board = kernel.read("proc/device-tree/compatible");
        String subject = "Outputs after a kill";
        String driver = board.contains("bcm2712") ? "pinctrl_rp1" : "pinctrl_bcm2835";
        return switch (kernel.read("sys/module/" + driver + "/parameters/persist_gpio_outputs")) {
            case "N" -> new Finding(subject, "become inputs (strict_gpiod)", "");
            case "Y" -> new Finding(subject, "stay driven", "add dtparam=strict_gpiod to " + CONFIG);
            default ->
                new Finding(
                        subject,
                        "may stay driven: this kernel has no strict_gpiod",
                        "update the kernel, and add dtparam=strict_gpiod to " + CONFIG);
        };
    }
}
