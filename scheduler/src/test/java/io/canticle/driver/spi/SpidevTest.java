package io.canticle.driver.spi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.canticle.can.PortException;
import io.canticle.linux.Errno;
import io.canticle.linux.Libc;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpidevTest {
    @TempDir
    Path folder;

    @Test
    void saysWhichDeviceFailedAndWhatToCheck() throws IOException {
        assumeTrue(Libc.AVAILABLE, "needs Linux");
        Path missing = folder.resolve("spi");
        assertThatThrownBy(() -> Spidev.open(missing, 1_000_000))
                .isInstanceOf(PortException.class)
                .hasMessageContainingAll(missing.toString(), "dtparam=spi=on");
        Files.writeString(missing, "text");
        assertThatThrownBy(() -> Spidev.open(missing, 1_000_000)).hasMessageEndingWith("this is not an SPI device");
        assertThat(missing).hasContent("text");
        assertThat(SpidevAdvice.explain(missing, Errno.EACCES)).contains("usermod -aG spi");
    }

    @Test
    void namesTheKernelDriverThatHoldsTheChip() throws IOException {
        Files.createSymbolicLink(
                Files.createDirectory(folder.resolve("spi0.1")).resolve("driver"), Path.of("../../drivers/mcp251x"));
        assertThat(SpidevAdvice.explain(Path.of("/dev/spidev0.1"), Errno.ENOENT, folder))
                .contains("mcp251x driver holds", "socketcan:can0");
        assertThat(SpidevAdvice.explain(Path.of("/dev/spidev0.0"), Errno.ENOENT, folder))
                .contains("enable SPI");
    }
}
