package io.canticle.car.devices;

import io.canticle.module.Settings;
import io.canticle.sim.SimulatedBus;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.agrona.concurrent.NanoClock;

/**
 * What a simulated device is connected to.
 *
 * @param settings the table that describes the device and its module alike: its ids, scales and address
 * @param enable the drive's enable line, or a line that is always high where there is none
 * @param lines the board's GPIO lines, by number
 * @param time the bus's clock
 * @param clocks gives each node a clock of its own
 */
public record DeviceWiring(
        SimulatedBus bus,
        Physics physics,
        Settings settings,
        AtomicBoolean enable,
        IntFunction<AtomicBoolean> lines,
        NanoClock time,
        Supplier<DeviceClock> clocks) {}
