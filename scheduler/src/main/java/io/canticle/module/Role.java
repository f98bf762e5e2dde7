package io.canticle.module;

import java.util.List;

/**
 * What a module is in the car. The checks across modules, the {@link TorqueGate} and the safety monitor go by this. A
 * module with a role must publish the values that the role names.
 */
@SuppressWarnings("ImmutableEnumChecker") // The lists cannot be changed.
public enum Role {
    /** Any module that has not said what it is. */
    OTHER,
    /**
     * It checks the driver's pedals, and publishes {@code accelerator}, {@code brake}, and the {@code torque} that they
     * ask for, all in %.
     */
    PEDALS("accelerator", "brake", "torque"),
    /**
     * It publishes its {@code state}, numbered as {@link DriveState} is, and the {@code torque} in % that the car may
     * give.
     */
    DRIVE("state", "torque"),
    /** It commands torque. It takes this role through {@link ModuleContext#inverter()}. */
    INVERTER,
    /** It publishes {@code high_voltage}, which is 1 while that is on. */
    BATTERY("high_voltage"),
    CHARGER,
    /** It stands in for a module on another board. */
    REMOTE;

    final List<String> values;

    Role(String... values) {
        this.values = List.of(values);
    }
}
