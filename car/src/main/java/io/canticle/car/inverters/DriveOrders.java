package io.canticle.car.inverters;

import io.canticle.car.controls.Drive;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Value;

/** What an inverter's module takes from the drive: whether it may pull, and how hard. */
final class DriveOrders {
    private final ModuleContext context;
    private final Value request;
    private final Value state;
    private final Event stillStopped;

    /**
     * Set by an interlock, and cleared only once the drive has left its drive state. Otherwise a drive that did not see
     * the interlock, as on another board, would get torque back when the interlock ends.
     */
    private boolean stopped;

    /** The drive's request. It is read in every step, so that the time from the pedals is known with the drive off. */
    private double wanted = Double.NaN;

    DriveOrders(ModuleContext context) {
        this.context = context;
        String drive = context.settings().text("drive", "drive");
        request = context.read(drive + ".torque");
        state = context.read(drive + ".state");
        stillStopped = context.fault("gives no torque until the drive has been switched off");
    }

    boolean isIn(int driveState) {
        return state.get() == driveState;
    }

    /** Raise the module's own interlocks first. */
    boolean mayPull() {
        wanted = request.get();
        boolean blocked = context.isBlocked();
        stopped = blocked || (stopped && !(state.get() < Drive.DRIVE));
        stillStopped.showAsBlocking(stopped && !blocked && isIn(Drive.DRIVE));
        if (stillStopped.isBlocking()) {
            stillStopped.reportOnceASecond();
        }
        return isIn(Drive.DRIVE) && !stopped;
    }

    /**
     * After {@link #mayPull}: the torque in percent, within the limit in both directions. It is 0 while the request is
     * unknown, and until every inverter of the board is on, since one side pulling alone would turn the car.
     */
    double percent(double limit) {
        return Double.isNaN(wanted) || context.isAnyInverterAwaited() ? 0 : Math.clamp(wanted, -limit, limit);
    }
}
