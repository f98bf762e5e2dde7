package io.canticle.vcu.machine;

import io.canticle.realtime.KernelFiles;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * The one list of what {@code vcu tune} sets and {@code vcu doctor} checks. It holds only what this machine has.
 *
 * <p>The loop waits for each SPI transfer, so SPI's interrupt and worker run on the loop's CPU, which is free then. An
 * INT line falls at any time, also while the loop spins for a slot, so its interrupt runs elsewhere. So does SPI that
 * one of the kernel's drivers uses, as for SocketCAN.
 */
public final class KernelSettings {
    /** Above the loop's 80 and its watchdog's 81, and so above the 50 of every other interrupt's thread. */
    private static final int PRIORITY = 85;

    private static final String PERFORMANCE = "performance";
    private static final String SPI_BUS = "spi\\d+";
    private static final String SPI_HANDLER = ".*\\.spi|" + SPI_BUS;

    /** The lines that a run holds, and those of the kernel's drivers for chips on SPI. */
    private static final String GPIO_HANDLER = "canticle|spi\\d+\\.\\d+";

    private final KernelFiles kernel;
    private final List<KernelThread> threads;
    private final List<KernelSetting> settings = new ArrayList<>();
    private final BitSet online;
    private final int loopCpu;

    private KernelSettings(KernelFiles kernel) {
        this.kernel = kernel;
        threads = KernelThread.all(kernel);
        online = kernel.cpus("sys/devices/system/cpu/online");
        BitSet isolated = kernel.cpus("sys/devices/system/cpu/isolated");
        loopCpu = (isolated.isEmpty() ? online : isolated).length() - 1;
    }

    /** Reads each setting as it is now. */
    public static List<KernelSetting> read(KernelFiles kernel) {
        KernelSettings list = new KernelSettings(kernel);
        list.addGovernors();
        list.addPciePowerSaving();
        list.addInterrupts();
        list.addSpiWorkers();
        return List.copyOf(list.settings);
    }

    private void addGovernors() {
        String folder = "sys/devices/system/cpu/cpufreq";
        for (String policy : kernel.list(folder, "policy\\d+")) {
            String file = folder + "/" + policy + "/scaling_governor";
            // The policy of a CPU that is offline cannot be read.
            if (!kernel.read(file).isEmpty()) {
                addFile("Governor of " + policy, file, kernel.read(file), PERFORMANCE);
            }
        }
    }

    /** A Pi 5 reaches SPI and GPIO over PCIe, and a link that has gone to sleep must wake for each access. */
    private void addPciePowerSaving() {
        String file = "sys/module/pcie_aspm/parameters/policy";
        String policy = kernel.find(file, "\\[(\\w+)]", "");
        if (kernel.read("proc/device-tree/compatible").contains("bcm2712") && !policy.isEmpty()) {
            addFile("PCIe power policy", file, policy, PERFORMANCE);
        }
    }

    private void addInterrupts() {
        for (String interrupt : kernel.list("proc/irq", "\\d+")) {
            String folder = "proc/irq/" + interrupt;
            List<String> spi = kernel.list(folder, SPI_HANDLER);
            List<String> handlers = spi.isEmpty() ? kernel.list(folder, GPIO_HANDLER) : spi;
            String subject = (spi.isEmpty() ? "GPIO" : "SPI") + " interrupt " + interrupt;
            if (!handlers.isEmpty() && online.cardinality() > 1) {
                String file = folder + "/smp_affinity_list";
                if (spi.isEmpty()) {
                    addKeepingOff(subject, folder);
                } else {
                    addFile(subject + ", CPU", file, kernel.read(file), String.valueOf(cpuOfSpi(busesOf(spi))));
                }
            }
            threads.stream()
                    .filter(thread -> handlers.stream().anyMatch(handler -> thread.handles(interrupt, handler)))
                    .forEach(thread -> addPriority("Thread " + thread.name(), thread));
        }
    }

    /** A handler has the name of its bus, or of its controller's device. */
    private List<String> busesOf(List<String> handlers) {
        return handlers.stream()
                .flatMap(handler -> handler.matches(SPI_BUS)
                        ? Stream.of(handler)
                        : kernel.list("sys/bus/platform/devices/" + handler + "/spi_master", SPI_BUS).stream())
                .toList();
    }

    private int cpuOfSpi(List<String> buses) {
        String folder = "sys/bus/spi/devices";
        boolean usedByKernel = buses.stream()
                .flatMap(bus -> kernel.list(folder, bus + "\\.\\d+").stream())
                .anyMatch(chip ->
                        kernel.list(folder + "/" + chip, "driver|spidev").equals(List.of("driver")));
        return usedByKernel ? otherCpu() : loopCpu;
    }

    private int otherCpu() {
        return online.stream().filter(cpu -> cpu != loopCpu).findFirst().orElseThrow();
    }

    /** A line that shares its controller's interrupt, as on a Pi 4, has no CPU of its own to read or to set. */
    private void addKeepingOff(String subject, String folder) {
        String effective = folder + "/effective_affinity_list";
        BitSet present = kernel.cpus(effective);
        String other = String.valueOf(otherCpu());
        if (!present.isEmpty()) {
            settings.add(new KernelSetting(
                    subject + ", CPU",
                    kernel.read(effective),
                    other,
                    !present.get(loopCpu),
                    writer -> writer.write(folder + "/smp_affinity_list", other)));
        }
    }

    private void addSpiWorkers() {
        for (KernelThread thread : threads) {
            if (thread.name().matches(SPI_BUS)) {
                String subject = "SPI worker " + thread.name();
                if (online.cardinality() > 1) {
                    int cpu = cpuOfSpi(List.of(thread.name()));
                    settings.add(KernelSetting.exactly(
                            subject + ", CPU",
                            thread.cpus(),
                            String.valueOf(cpu),
                            writer -> writer.pin(thread.id(), cpu)));
                }
                addPriority(subject, thread);
            }
        }
    }

    private void addFile(String subject, String file, String present, String wanted) {
        settings.add(KernelSetting.exactly(subject, present, wanted, writer -> writer.write(file, wanted)));
    }

    /** One that is higher already was its owner's choice. */
    private void addPriority(String subject, KernelThread thread) {
        settings.add(new KernelSetting(
                subject,
                thread.fifoPriority() == 0 ? "normal priority" : "FIFO " + thread.fifoPriority(),
                "FIFO " + PRIORITY,
                thread.fifoPriority() >= PRIORITY,
                writer -> writer.setFifo(thread.id(), PRIORITY)));
    }
}
