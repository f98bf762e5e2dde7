package io.canticle.driver.spi;

import io.canticle.Internal;

/**
 * How long SPI transfers take.
 *
 * @param callNs for each call into the kernel
 * @param byteNs for each byte
 * @param reselectNs for each release of chip select within a call
 */
public record SpiCosts(long callNs, long byteNs, long reselectNs) {
    /** A 10 MHz clock through spidev, from published reports on a Raspberry Pi 3. Not measured by this project. */
    public static final SpiCosts RASPBERRY_PI_3 = new SpiCosts(15_000, 900, 10_000);

    /** One call with so many commands and bytes. */
    @Internal
    public long transferNs(int commands, int bytes) {
        return callNs + bytes * byteNs + (commands - 1) * reselectNs;
    }

    public SpiCosts {
        if (callNs < 0 || byteNs < 0 || reselectNs < 0) {
            throw new IllegalArgumentException("SPI costs must not be negative");
        }
    }
}
