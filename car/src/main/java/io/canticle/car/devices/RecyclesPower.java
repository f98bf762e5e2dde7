package io.canticle.car.devices;

/** An inverter that can stop and ask to be switched off and on. */
public interface RecyclesPower {
    /** It stops, and nothing but a restart helps. */
    void askForPowerCycle();
}
