package io.canticle.car.devices;

/** A simulated inverter whose command timeout is a setting. */
public interface StoredTimeout {
    /** While write-protected, the inverter keeps the timeout that it has, and has its factory's after a restart. */
    void setWriteProtected(boolean protect);
}
