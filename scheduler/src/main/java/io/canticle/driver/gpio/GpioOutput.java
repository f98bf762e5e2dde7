package io.canticle.driver.gpio;

/** A digital output. Setting it must not block. */
@FunctionalInterface
public interface GpioOutput {
    void set(boolean high);
}
