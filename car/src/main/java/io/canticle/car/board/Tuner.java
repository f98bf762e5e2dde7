package io.canticle.car.board;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.support.Units;
import io.canticle.module.ModuleHost;
import io.canticle.module.Role;
import io.canticle.module.Tunable;
import io.canticle.module.Value;
import io.canticle.text.Text;
import java.util.List;
import java.util.stream.Stream;

/** Decides whether a setting may change now, and changes it. It trusts nothing in a request, and does not allocate. */
public final class Tuner {
    /** What became of a request. The order is part of the feed's format. */
    public enum Answer {
        DONE,
        NOT_ALLOWED,
        NOT_STARTED,
        DRIVE_IS_ON,
        INVALID
    }

    /** Half the shortest buzzer time, so that a drive that was off this long ago gives no torque yet. */
    private static final long OLDEST_STATE_NS = 500_000_000;

    private final boolean allowed;
    private final ModuleHost host;
    private final Tunable[] tunables;
    /** Each must be known to be 0. */
    private final Value[] driveStates;

    Tuner(BoardConfig config, ModuleHost host) {
        allowed = config.tuning;
        this.host = host;
        tunables = host.tunables().toArray(Tunable[]::new);
        boolean needed = allowed && Stream.of(tunables).anyMatch(tunable -> !tunable.mayChangeWhileDriving());
        driveStates = needed ? driveStates(config, host) : new Value[0];
        for (Value state : driveStates) {
            if (state.maxAgeNs() > Math.max(OLDEST_STATE_NS, config.tick.toNanos())) {
                throw config.board.error(
                        "tuning",
                        "tuning must know that the drive is off now, and " + state.name() + " may be "
                                + Units.time(state.maxAgeNs()) + " old; give it a timeout of 500 ms or less");
            }
        }
    }

    /** Those of the board's own drives, and the one that the configuration names. With neither, a remote's copy. */
    private static Value[] driveStates(BoardConfig config, ModuleHost host) {
        List<String> names = Stream.concat(
                        host.modules().stream()
                                .filter(module -> module.role() == Role.DRIVE)
                                .map(module -> module.name() + ".state"),
                        Stream.of(config.board.text("drive_state", "")).filter(name -> !name.isEmpty()))
                .toList();
        return (names.isEmpty() ? List.of("drive.state") : names)
                .stream()
                        .map(name -> host.values().stream()
                                .filter(value -> value.name().equals(name))
                                .findFirst()
                                .orElseThrow(() -> config.board.error(
                                        config.board.has("drive_state") ? "drive_state" : "tuning",
                                        "tuning must know when the drive is off, and no module publishes "
                                                + Text.quote(name)
                                                + "; give drive_state the name of a value that is 0 only then")))
                        .toArray(Value[]::new);
    }

    public int count() {
        return tunables.length;
    }

    public Tunable tunable(int index) {
        return tunables[index];
    }

    public boolean isDriveOff() {
        for (Value state : driveStates) {
            if (state.get() != 0) {
                return false;
            }
        }
        return true;
    }

    /** On the loop's thread, between ticks. */
    public Answer change(int index, double[] numbers, int count) {
        if (!allowed) {
            return Answer.NOT_ALLOWED;
        }
        if (index < 0 || index >= tunables.length) {
            return Answer.INVALID;
        }
        if (!host.isStarted()) {
            return Answer.NOT_STARTED;
        }
        if (!tunables[index].mayChangeWhileDriving() && !isDriveOff()) {
            return Answer.DRIVE_IS_ON;
        }
        return host.tune(index, numbers, count) ? Answer.DONE : Answer.INVALID;
    }
}
