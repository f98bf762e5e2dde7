package io.canticle.sim;

/** A simulated chip's side of an SPI bus. Each call says at what time it happens. */
public interface SpiPeripheral {
    /** Chip select falls. */
    void select(long timeNs);

    /** Takes one byte from MOSI, and returns the one that it put on MISO meanwhile. */
    int exchange(int mosi, long timeNs);

    /** Chip select rises. */
    void deselect(long timeNs);
}
