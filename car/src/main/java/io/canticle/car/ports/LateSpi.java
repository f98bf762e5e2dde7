package io.canticle.car.ports;

import io.canticle.can.PortException;
import io.canticle.driver.spi.SpiBatch;
import io.canticle.driver.spi.SpiDevice;
import io.canticle.realtime.Threads;
import java.io.File;
import java.util.concurrent.locks.LockSupport;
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
    private final Thread thread =
            Thread.ofPlatform().name("canticle-spi").daemon().unstarted(this::await);
    private volatile @Nullable SpiDevice device;
    private volatile boolean closing;

    private LateSpi(File file, Supplier<SpiDevice> opener) {
        this.file = file;
        this.opener = opener;
    }

    static LateSpi awaiting(File file, Supplier<SpiDevice> opener) {
        LateSpi late = new LateSpi(file, opener);
        late.thread.start();
        return late;
    }

    private void await() {
        while (!closing && device == null) {
            try {
                if (file.canWrite()) {
                    device = opener.get();
                } else {
                    LockSupport.parkNanos(LOOK_NS);
                }
            } catch (PortException e) {
                LockSupport.parkNanos(closing ? 0 : RETRY_NS);
            }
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
        closing = true;
        LockSupport.unpark(thread);
        Threads.join(thread);
        SpiDevice present = device;
        if (present != null) {
            present.close();
        }
    }
}
