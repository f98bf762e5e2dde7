package io.canticle.driver.gpio;

/** A digital input. Reading it must not block. */
@FunctionalInterface
public interface GpioInput {
    boolean isHigh();
}
