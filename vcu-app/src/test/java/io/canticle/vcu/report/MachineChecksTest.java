package io.canticle.vcu.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.realtime.KernelFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MachineChecksTest {
    @TempDir
    Path root;

    private void put(String file, String text) throws IOException {
        Files.createDirectories(root.resolve(file).getParent());
        Files.writeString(root.resolve(file), text + "\n");
    }

    private void board(boolean tuned) throws IOException {
        put("proc/sys/kernel/version", tuned ? "#1 SMP PREEMPT_RT" : "#1 SMP PREEMPT_DYNAMIC");
        put("sys/devices/system/cpu/isolated", tuned ? "3" : "");
        put("sys/devices/system/cpu/cpufreq/policy0/scaling_governor", tuned ? "performance" : "ondemand");
        put("sys/devices/system/cpu/online", "0-3");
        put(tuned ? "sys/class/spi_master/spi0" : "dev/null", "");
        put("proc/sys/kernel/sched_rt_runtime_us", tuned ? "950000" : "500000");
        put(
                "proc/self/limits",
                tuned
                        ? "Max realtime priority 81 81\nMax locked memory unlimited unlimited"
                        : "Max realtime priority 80 80\nMax locked memory 8388608 8388608");
        put(tuned ? "dev/spidev0.0" : "dev/null", "");
        put(tuned ? "dev/gpiochip0" : "dev/null", "");
        put("proc/device-tree/compatible", "raspberrypi,5-model-b\0brcm,bcm2712\0");
        put("sys/module/pinctrl_rp1/parameters/persist_gpio_outputs", tuned ? "N" : "Y");
        put("sys/module/pinctrl_bcm2835/parameters/persist_gpio_outputs", tuned ? "Y" : "N");
        put("sys/class/net/can0/type", "280");
        put("sys/class/net/can0/flags", tuned ? "0x40081" : "0x40080");
    }

    @Test
    void aTunedBoardNeedsNoRemedy() throws IOException {
        board(true);
        assertThat(new MachineChecks(new KernelFiles(root)).all())
                .isNotEmpty()
                .allMatch(finding -> finding.remedy().isEmpty());
    }

    @Test
    void aStockBoardGetsARemedyForEachFinding() throws IOException {
        board(false);
        assertThat(new MachineChecks(new KernelFiles(root)).all().stream().skip(1))
                .hasSize(11)
                .noneMatch(finding -> finding.remedy().isEmpty())
                .anyMatch(finding -> finding.remedy().contains("ip link set can0 up"))
                .anyMatch(finding -> finding.remedy().contains("dtparam=strict_gpiod"));
    }

    @Test
    void theSpiOfAPi5sBootFlashIsNotTheHeaders() throws IOException {
        board(false);
        put("sys/class/spi_master/spi10", "");
        put("dev/spidev10.0", "");
        assertThat(new MachineChecks(new KernelFiles(root)).all())
                .filteredOn(finding -> finding.subject().startsWith("SPI"))
                .hasSize(2)
                .allMatch(finding -> finding.remedy().contains("dtparam=spi=on"));
    }

    @Test
    void debiansRealTimeKernelWillNotDoOnAPiWhereItHasNoSpi() throws IOException {
        board(true);
        put("proc/sys/kernel/osrelease", "6.12.48+deb13-rt-arm64");
        Files.delete(root.resolve("sys/class/spi_master/spi0"));
        assertThat(new MachineChecks(new KernelFiles(root)).all())
                .anyMatch(finding ->
                        finding.subject().equals("Kernel") && finding.remedy().contains("linux-image-rpi-v8-rt"));
    }
}
