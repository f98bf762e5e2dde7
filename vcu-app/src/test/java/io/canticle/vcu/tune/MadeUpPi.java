package io.canticle.vcu.tune;

import io.canticle.realtime.KernelFiles;
import io.canticle.vcu.machine.KernelWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A stock Pi 5's {@code /proc} and {@code /sys} in a folder, which take changes as its kernel would. */
final class MadeUpPi implements KernelWriter {
    private static final int KERNEL_FLAGS = 0x20_8040;

    final KernelFiles files;
    final List<String> changes = new ArrayList<>();
    String refused = "nothing";
    String ignored = "nothing";

    MadeUpPi(Path root) throws IOException {
        files = new KernelFiles(root);
        put("proc/self/status", "CapEff:\t000001ffffffffff");
        put("proc/device-tree/compatible", "raspberrypi,5-model-b\0brcm,bcm2712\0");
        put("proc/sys/kernel/osrelease", "6.12.47+rpt-rpi-2712");
        put("sys/devices/system/cpu/online", "0-3");
        put("sys/devices/system/cpu/cpufreq/policy0/scaling_governor", "ondemand");
        put("sys/module/pcie_aspm/parameters/policy", "default performance [powersave] powersupersave");
        put("sys/class/spi_master/spi0/uevent", "");
        interrupt(119, "1f00050000.spi", "0");
        interrupt(131, "xhci-hcd:usb1", "0");
        interrupt(185, "canticle", "3");
        interrupt(186, "canticle", "");
        // It shares the interrupt of SPI.
        put("proc/irq/119/ttyS0/name", "");
        thread(70, "irq/119-1f00050", KERNEL_FLAGS, 50);
        thread(71, "irq/119-ttyS0", KERNEL_FLAGS, 50);
        thread(72, "irq/131-xhci-hcd:usb1", KERNEL_FLAGS, 50);
        thread(73, "irq/185-canticle", KERNEL_FLAGS, 50);
        thread(74, "irq/186-canticle", KERNEL_FLAGS, 95);
        thread(75, "spi0", KERNEL_FLAGS, 0);
        thread(900, "spi1", 0x40_0000, 0);
        thread(901, "odd) name", 0x40_0000, 0);
    }

    void put(String file, String text) throws IOException {
        Files.createDirectories(files.root().resolve(file).getParent());
        Files.writeString(files.root().resolve(file), text + "\n");
    }

    private void interrupt(int number, String handler, String effective) throws IOException {
        put("proc/irq/" + number + "/" + handler + "/name", "");
        put("proc/irq/" + number + "/smp_affinity_list", "0-3");
        put("proc/irq/" + number + "/effective_affinity_list", effective);
    }

    private void thread(int id, String name, int flags, int priority) throws IOException {
        put(
                "proc/" + id + "/stat",
                id + " (" + name + ") S 2 0 0 0 -1 " + flags + " 0".repeat(30) + " " + priority + " "
                        + Math.min(priority, 1) + " 0 0");
        put("proc/" + id + "/status", "Cpus_allowed_list:\t0-3");
    }

    @Override
    public void write(String file, String value) throws IOException {
        if (file.contains(refused)) {
            throw new IOException("Input/output error");
        }
        changes.add(file + " " + value);
        if (!file.contains(ignored)) {
            put(file, file.endsWith("/policy") ? "default [" + value + "] powersave" : value);
            put(file.replace("smp_", "effective_"), files.read(file));
        }
    }

    @Override
    public void setFifo(int thread, int priority) throws IOException {
        changes.add(thread + " FIFO " + priority);
        String stat = "proc/" + thread + "/stat";
        put(stat, files.read(stat).replaceFirst("\\d+ \\d 0 0$", priority + " 1 0 0"));
    }

    @Override
    public void pin(int thread, int cpu) throws IOException {
        changes.add(thread + " CPU " + cpu);
        put("proc/" + thread + "/status", "Cpus_allowed_list:\t" + cpu);
    }
}
