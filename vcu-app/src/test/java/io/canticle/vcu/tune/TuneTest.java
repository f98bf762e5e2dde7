package io.canticle.vcu.tune;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.report.Finding;
import io.canticle.vcu.report.MachineChecks;
import io.canticle.vcu.support.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Only ever on a made-up machine. {@code RaspberryPiIT} has the real kernel. */
class TuneTest {
    private MadeUpPi pi;

    @BeforeEach
    void boot(@TempDir Path root) throws IOException {
        pi = new MadeUpPi(root);
    }

    private String tune(boolean dryRun, int status) {
        StringWriter text = new StringWriter();
        PrintWriter out = new PrintWriter(text, true);
        assertThat(new Tune(pi.files, pi, new Console(out, out, false)).run(dryRun))
                .as("%s", text)
                .isEqualTo(status);
        return text.toString().replaceAll(" +", " ");
    }

    private List<Finding> doctorsAdviceToTune() {
        return new MachineChecks(pi.files)
                .all().stream()
                        .filter(finding -> finding.remedy().contains("vcu tune"))
                        .toList();
    }

    @Test
    void itChangesWhatTheDoctorFindsAndNothingElse() {
        assertThat(doctorsAdviceToTune()).hasSize(8);
        assertThat(tune(false, 0))
                .contains(
                        "set Governor of policy0 ondemand -> performance",
                        "set SPI worker spi0 normal priority -> FIFO 85",
                        "ok Thread irq/186-canticle FIFO 95");
        assertThat(pi.changes)
                .containsExactly(
                        "sys/devices/system/cpu/cpufreq/policy0/scaling_governor performance",
                        "sys/module/pcie_aspm/parameters/policy performance",
                        "proc/irq/119/smp_affinity_list 3",
                        "70 FIFO 85",
                        "proc/irq/185/smp_affinity_list 0",
                        "73 FIFO 85",
                        "75 CPU 3",
                        "75 FIFO 85");
        assertThat(doctorsAdviceToTune()).isEmpty();
        assertThat(tune(false, 0)).doesNotContain("set ");
        assertThat(pi.changes).hasSize(8);
    }

    @Test
    void aDryRunChangesNothingAndNeedsNoRoot() throws IOException {
        pi.put("proc/self/status", "CapEff:\t0");
        assertThat(tune(true, 0)).contains("would set PCIe power policy powersave -> performance");
        assertThat(tune(false, 3)).contains("use sudo");
        assertThat(pi.changes).isEmpty();
    }

    @Test
    void aRefusalOrAChangeThatDoesNotTakeIsNamedAndTheRestIsStillSet() {
        pi.refused = "irq/119";
        pi.ignored = "governor";
        assertThat(tune(false, 3))
                .contains(
                        "FAIL SPI interrupt 119, CPU 0-3 -> 3: Input/output error",
                        "FAIL Governor of policy0 ondemand -> performance: it reads back as ondemand",
                        "refused 2 settings");
        assertThat(doctorsAdviceToTune()).hasSize(2);
    }

    @Test
    void spiFollowsTheLoopToAnIsolatedCpuAndOnlyAPi5LosesItsPowerSaving() throws IOException {
        pi.put("sys/devices/system/cpu/isolated", "1-2");
        pi.put("proc/device-tree/compatible", "raspberrypi,4-model-b\0brcm,bcm2711\0");
        assertThat(tune(false, 0)).doesNotContain("PCIe", "isolcpus");
        assertThat(pi.changes)
                .contains("proc/irq/119/smp_affinity_list 2", "75 CPU 2")
                .noneMatch(change -> change.contains("185"));
    }

    @Test
    void spiThatAKernelDriverUsesIsKeptOffTheLoopsCpu() throws IOException {
        pi.put("sys/bus/platform/devices/1f00050000.spi/spi_master/spi0/uevent", "");
        pi.put("sys/bus/spi/devices/spi0.1/driver/uevent", "");
        pi.put("sys/bus/spi/devices/spi0.1/spidev/spidev0.1/dev", "");
        assertThat(tune(true, 0)).contains("SPI interrupt 119, CPU 0-3 -> 3", "SPI worker spi0, CPU 0-3 -> 3");
        pi.put("sys/bus/spi/devices/spi0.0/driver/uevent", "");
        pi.put("sys/bus/spi/devices/spi0.0/net/can0/type", "280");
        assertThat(tune(false, 0)).contains("SPI interrupt 119, CPU 0-3 -> 0", "SPI worker spi0, CPU 0-3 -> 0");
    }

    @Test
    void aPiIsToldOfItsOwnKernelAndBootFiles() {
        assertThat(tune(true, 0))
                .contains(
                        "linux-image-rpi-v8-rt",
                        "kernel=kernel8_rt.img",
                        "add isolcpus=3 irqaffinity=0-2 to the line in /boot/firmware/cmdline.txt",
                        "strict_gpiod")
                .doesNotContain("linux-image-rt-", "nohz_full");
    }

    @Test
    void anotherMachineIsToldOfDebiansKernel() throws IOException {
        pi.put("proc/device-tree/compatible", "");
        pi.put("sys/devices/system/cpu/nohz_full", "(null)");
        assertThat(tune(true, 0)).contains("linux-image-rt-", "nohz_full=3").doesNotContain("/boot/firmware");
    }
}
