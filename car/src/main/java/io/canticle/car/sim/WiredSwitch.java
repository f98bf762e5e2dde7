package io.canticle.car.sim;

import io.canticle.car.controls.Cockpit;
import io.canticle.car.controls.DriverInput;
import io.canticle.module.HostedModule;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * One of the driver's switches, as it reaches a board.
 *
 * @param line or -1 for a value
 * @param column its name in an inputs file, which for a value is the value's
 * @param open what it reads while it is open, or NaN for a mode
 */
public record WiredSwitch(Job job, int line, String column, double open, double closed) {
    public enum Job {
        BUTTON,
        HIGH_VOLTAGE_BUTTON,
        STOP,
        MODE
    }

    public static List<WiredSwitch> allOf(SimulatedBoard board) {
        List<WiredSwitch> all = new ArrayList<>();
        for (HostedModule hosted : board.board.boot().host().modules()) {
            for (DriverInput input :
                    hosted.module() instanceof Cockpit cockpit ? cockpit.driverInputs() : List.<DriverInput>of()) {
                String column = input.line() < 0 ? input.value() : board.board.config.name + ".gpio" + input.line();
                Stream.of(Job.values())
                        .filter(job -> job.name().equals(input.control().name()))
                        .forEach(job -> all.add(new WiredSwitch(
                                job,
                                input.line(),
                                column,
                                input.reading().applyAsDouble(0),
                                input.reading().applyAsDouble(1))));
            }
        }
        return all;
    }

    /** False for a reading that is unknown. */
    public boolean isClosedAt(double reading) {
        return Math.abs(reading - closed) < Math.abs(reading - open);
    }
}
