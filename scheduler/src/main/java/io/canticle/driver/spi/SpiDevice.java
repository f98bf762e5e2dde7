package io.canticle.driver.spi;

/** One chip on an SPI bus, in mode 0 with the most significant bit first. One thread owns it. */
public interface SpiDevice extends AutoCloseable {
    /**
     * Clocks out each command of the batch in a chip-select period of its own, and stores what came back.
     *
     * @return false if the transfer failed; some of it may have reached the chip
     */
    boolean transfer(SpiBatch batch);

    /** What to call the device in a message. */
    String name();

    @Override
    void close();
}
