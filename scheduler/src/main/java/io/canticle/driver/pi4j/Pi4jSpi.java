package io.canticle.driver.pi4j;

import com.pi4j.io.spi.Spi;
import io.canticle.driver.spi.SpiBatch;
import io.canticle.driver.spi.SpiDevice;

/** Pi4J has no batches, so each command is a call of its own. */
record Pi4jSpi(String name, Spi spi) implements SpiDevice {
    @Override
    public boolean transfer(SpiBatch batch) {
        try {
            for (int i = 0; i < batch.commands(); i++) {
                if (spi.transfer(batch.out(), batch.start(i), batch.in(), batch.start(i), batch.length(i)) < 0) {
                    return false;
                }
            }
            return true;
        } catch (RuntimeException e) {
            return false;
        }
    }

    @Override
    public void close() {
        spi.close();
    }
}
