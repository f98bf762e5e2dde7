package io.canticle.driver.spi;

import io.canticle.can.PortException;
import io.canticle.linux.Libc;
import io.canticle.linux.SpidevFile;
import java.nio.file.Path;

/** SPI through Linux's spidev, in mode 0. A batch is one system call, and allocates nothing. */
public final class Spidev implements SpiDevice {
    private final String path;
    private final SpidevFile file;

    private Spidev(String path, SpidevFile file) {
        this.path = path;
        this.file = file;
    }

    /**
     * Opens a device such as {@code /dev/spidev0.0}, and locks it against a second instance.
     *
     * @throws PortException with what to check
     */
    public static Spidev open(Path device, int clockHz) {
        if (!Libc.AVAILABLE) {
            throw new PortException("cannot open " + device + ": spidev needs 64-bit Linux");
        }
        SpidevFile file = new SpidevFile(clockHz, SpiBatch.MAX_COMMANDS, SpiBatch.MAX_BYTES);
        int result = file.open(device.toString());
        if (result < 0) {
            throw new PortException("cannot open " + device + ": " + SpidevAdvice.explain(device, -result));
        }
        return new Spidev(device.toString(), file);
    }

    @Override
    public boolean transfer(SpiBatch batch) {
        for (int i = 0; i < batch.commands(); i++) {
            file.describe(i, batch.start(i), batch.length(i), i == batch.commands() - 1);
        }
        return file.run(batch.commands(), batch.out(), batch.in(), batch.size()) == batch.size();
    }

    @Override
    public String name() {
        return path;
    }

    @Override
    public void close() {
        file.close();
    }
}
