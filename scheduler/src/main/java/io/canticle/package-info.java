/**
 * A deterministic CAN task scheduler. Start at {@code scheduler.Scheduler} for tasks, {@code can.CanPort} for frames,
 * or {@code module.VehicleModule} for a vehicle's logic. Later releases keep all that is not marked {@link Internal}.
 */
@NullMarked
package io.canticle;

import org.jspecify.annotations.NullMarked;
