package io.canticle.car.ports;

import io.canticle.can.PortException;
import io.canticle.driver.spi.SpiBatch;
import io.canticle.driver.spi.SpiDevice;
import io.canticle.realtime.HelperThread;
import java.io.File;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An SPI device whose file does not exist yet. Its transfers fail until a thread of its own has seen the file and
 * opened it. Looking for the file makes no garbage.
 */
final class LateSpi implements SpiDevice {
    private static final long LOOK_NS = 250_000_000;

    /** A failed opening does make garbage. */
    private static final long RETRY_NS = 30_000_000_000L;

    private final File file;
    private final Supplier<SpiDevice> opener;
    private final HelperThread thread = new HelperThread("spi", this::look);
    private volatile @Nullable SpiDevice device;

    private LateSpi(File file, Supplier<SpiDevice> opener) {
        this.file = file;
        this.opener = opener;
    }

    static LateSpi awaiting(File file, Supplier<SpiDevice> opener) {
        LateSpi late = new LateSpi(file, opener);
        late.thread.start();
        return late;
    }

    /** Returns how long to wait for the next look. */
    private long look() {
        try {
            if (device == null && file.canWrite()) {
                device = opener.get();
            }
            return device == null ? LOOK_NS : Long.MAX_VALUE;
        } catch (PortException e) {
            return RETRY_NS;
        }
    }

    @Override
    public boolean transfer(SpiBatch batch) {
        SpiDevice present = device;
        return present != null && present.transfer(batch);
    }

    @Override
    public String name() {
        return file.getPath();
    }

    @Override
    public void close() {
        thread.close();
        SpiDevice present = device;
        if (present != null) {
            present.close();
        }
    }
}
