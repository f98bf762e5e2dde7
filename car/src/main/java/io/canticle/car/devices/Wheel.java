package io.canticle.car.devices;

/**
 * The wheel of one motor. It turns a little faster for more torque than the others get, and spins or locks past its
 * grip.
 */
final class Wheel {
    /** As a share of full torque. On a dry track no motor comes near it. */
    static final double DRY_GRIP = 2;

    private static final double RPM_PER_SECOND_AT_FULL_TORQUE = 16_000;
    private static final double SLIP_AT_FULL_TORQUE = 0.04;

    /** A tyre takes longer to follow than the motors' commands lie apart on the bus. */
    private static final double TYRE_SECONDS = 0.02;

    double grip = DRY_GRIP;

    private final Physics physics;
    private double unequalSeconds;
    private double slip;
    private double spinRpm;

    Wheel(Physics physics) {
        this.physics = physics;
    }

    /** On the scale of the car's speed. */
    double rpm() {
        return physics.rpm * (1 + slip) + spinRpm;
    }

    /** Its motor's speed, if that is geared to reach {@code topRpm} at the car's top speed. */
    double motorRpm(double topRpm) {
        return rpm() * topRpm / Physics.TOP_RPM;
    }

    /** Returns the part of the torque that does not reach the road. Torques are shares of full torque. */
    double step(double seconds, double torque, double carsTorque) {
        unequalSeconds = Math.abs(torque - carsTorque) > 1e-9 ? unequalSeconds + seconds : 0;
        slip = unequalSeconds > TYRE_SECONDS ? SLIP_AT_FULL_TORQUE * (torque - carsTorque) : 0;
        double lost = torque - (spinRpm == 0 ? Math.clamp(torque, -grip, grip) : Math.copySign(grip, spinRpm));
        double next = Math.max(spinRpm + seconds * lost * RPM_PER_SECOND_AT_FULL_TORQUE, -Math.abs(physics.rpm));
        spinRpm = next * spinRpm < 0 ? 0 : next;
        return lost;
    }
}
