package io.canticle.module;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import org.agrona.collections.ArrayUtil;

/**
 * Stands between all other modules and an inverter's frames. Get one from {@link ModuleContext#inverter()}, add its
 * motors in {@code init}, and command only what {@link #mayEnable()} and {@link Motor#percent()} give. Those are for
 * the loop's thread, and do not allocate.
 *
 * <p>The inverter's keys {@code drive} and {@code torques} say what is asked for. What is allowed comes from the
 * board's own drive and pedals, whatever those keys name:
 *
 * <ul>
 * <li>Outside drive, and while the board is blocked, there is no enable and no torque.
 * <li>The driving motors together give no more than the driver asks for, and so nothing with the pedal released.
 * <li>The braking motors take no more than the driver's regeneration, or than the driving ones give.
 * <li>A motor brakes only while it is known to turn forwards.
 * <li>A request that is not a finite number is zero.
 * </ul>
 *
 * <p>Each cut is reported, and one that lasts ends the drive.
 */
public final class TorqueGate {
    /** Below this, braking could turn a motor backwards before its next speed is heard. */
    private static final double LEAST_BRAKING_RPM = 100;

    /** A module that is a few ticks behind a falling pedal asks for too much, but by little or not for long. */
    private static final double TOLERATED_PERCENT = 2;

    private static final long TOLERATED_NS = 500_000_000;

    /** No inverter's command can show less. A filter's output may never quite reach zero. */
    private static final double LEAST_REPORTED_PERCENT = 0.001;

    /** Sums of shares are off by less than this. */
    private static final double ROUNDING = 1e-9;

    final GateWiring wiring;
    Motor[] motors = {};

    /** Those of all the board's inverters that obey the same drive. */
    Motor[] allMotors = {};

    private final HostParts board;
    private final Event stillStopped;
    private boolean stopped;
    private boolean ready = true;

    TorqueGate(HostParts board, GateWiring wiring, Event stillStopped) {
        this.board = board;
        this.wiring = wiring;
        this.stillStopped = stillStopped;
    }

    /**
     * Adds a motor, in the order of the key {@code torques}.
     *
     * @param speed in rpm, and positive when the car goes forwards
     * @param fullTorqueNm what it gives at 100 %, or 0 if that is not known
     */
    public Motor motor(Value speed, double fullTorqueNm) {
        Motor motor = new Motor(wiring.nextRequest(), speed, fullTorqueNm);
        motors = ArrayUtil.add(motors, motor);
        return motor;
    }

    /**
     * Whether the drive is in this state. A module between it and the inverter can hold it back, but never put it on.
     */
    public boolean isIn(DriveState state) {
        return Math.min(wiring.askedState.get(), wiring.driveState.get()) == state.code()
                && wiring.driveState.get() <= DriveState.DRIVE.code();
    }

    /** Whether the inverter may be enabled. Call it in each step, after raising the module's own interlocks. */
    @CanIgnoreReturnValue
    public boolean mayEnable() {
        // Reading the request also tells the reports when the pedals were read.
        motors[0].request.use();
        boolean blocked = board.isBlocked();
        boolean driving = isIn(DriveState.DRIVE);
        // A drive that did not see an interlock, as on another board, must not get its torque back when that ends.
        stopped = blocked || (stopped && !(wiring.driveState.get() < DriveState.DRIVE.code()));
        stillStopped.blocking = stopped && !blocked && driving;
        if (stillStopped.blocking) {
            stillStopped.reportOnceASecond();
        }
        return driving && !stopped;
    }

    /**
     * Says whether the inverter can give torque, if it takes time to switch on. In drive, no motor of the board gets
     * any until all can, since one side pulling alone would turn the car.
     */
    public void setReady(boolean isReady) {
        boolean now = isReady || !isIn(DriveState.DRIVE);
        board.invertersAwaited += (ready ? 1 : 0) - (now ? 1 : 0);
        ready = now;
    }

    /** The drive's torque, within what the pedals asked for in this tick or the last. NaN if either is unknown. */
    private double allowed() {
        double torque = wiring.driveTorque.get();
        ValueCell pedals = wiring.pedalTorque;
        if (pedals != null) {
            double now = pedals.get();
            double before = Double.isNaN(pedals.before) ? now : pedals.before;
            torque = Math.max(Math.min(torque, Math.max(0, Math.max(now, before))), Math.min(0, Math.min(now, before)));
        }
        return Double.isFinite(torque) ? Math.clamp(torque, -100, 100) : Double.NaN;
    }

    /** One motor behind the gate. */
    public final class Motor {
        final double fullTorqueNm;

        /** Its share of all motors' full torque. */
        double weight = 1;

        private final GateWiring.Request asking;

        private final ValueCell request;
        private final Value speed;

        /** The share of what was allowed that it was last given, and negative for braking. */
        private double share;

        private long withinNs;

        private Motor(GateWiring.Request asking, Value speed, double fullTorqueNm) {
            this.asking = asking;
            request = asking.value;

            this.speed = speed;
            this.fullTorqueNm = fullTorqueNm;
        }

        /**
         * The torque to command now, in % of this motor's full torque. Call it once in each step, after {@link
         * #mayEnable()}.
         */
        public double percent() {
            boolean open = isIn(DriveState.DRIVE) && !stopped && !board.isBlocked() && board.invertersAwaited == 0;
            double allowed = open ? allowed() : Double.NaN;
            double percent = Double.isNaN(allowed) ? 0 : within(allowed);
            judge(allowed, percent);
            if (percent < 0 && !(speed.get() > LEAST_BRAKING_RPM)) {
                asking.notTurning.reportOnceASecond();
                board.torqueWasCut = true;
                percent = 0;
            }
            double given = percent == 0 ? take(0, 0) : take(percent, weight * percent / Math.abs(allowed));
            wiring.allowedOut.set(Double.isNaN(allowed) ? 0 : allowed);
            asking.givenOut.set(given);
            return given;
        }

        GatedMotor describe() {
            return new GatedMotor(request.name, asking.givenOut.name(), wiring.allowedOut.name(), fullTorqueNm);
        }

        private double asked() {
            double percent = request.get();
            return Double.isFinite(percent) ? Math.clamp(percent, -100, 100) : 0;
        }

        /** All motors that go one way are cut by one factor. */
        private double within(double allowed) {
            double driving = 0;
            double braking = 0;
            for (Motor motor : allMotors) {
                driving += motor.weight * Math.max(motor.asked(), 0);
                braking += motor.weight * Math.max(-motor.asked(), 0);
            }
            double mostDriving = Math.max(allowed, 0);
            double mostBraking = allowed > 0 ? Math.min(driving, allowed) : -allowed;
            return asked() > 0 ? asked() * factor(driving, mostDriving) : asked() * factor(braking, mostBraking);
        }

        /** The other motors may have been commanded at another time, so it gets only the share that they have left. */
        private double take(double percent, double wantedShare) {
            share = 0;
            double left = 1;
            for (Motor motor : allMotors) {
                left -= Math.max(motor.share * Math.signum(wantedShare), 0);
            }
            double factor = factor(Math.abs(wantedShare), Math.max(left, 0));
            share = wantedShare * factor;
            return percent * factor;
        }

        private void judge(double allowed, double given) {
            double asked = request.get();
            double excess = Double.isNaN(allowed) ? 0 : Math.abs(asked - given);
            board.torqueWasCut |= excess != 0;
            if (!(excess < LEAST_REPORTED_PERCENT)) {
                asking.cut.reportOnceASecond(asked);
            }
            boolean asksForDrive = wiring.askedState.get() == DriveState.DRIVE.code()
                    && wiring.driveState.get() < DriveState.DRIVE.code();
            if ((excess <= TOLERATED_PERCENT && !asksForDrive) || withinNs < board.time.startNs) {
                withinNs = board.time.nowNs;
            }
            asking.lasting.set(board.time.nowNs - withinNs > TOLERATED_NS);
        }
    }

    private static double factor(double wanted, double most) {
        return wanted > most * (1 + ROUNDING) ? most / wanted : 1;
    }
}
