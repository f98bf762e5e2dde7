package io.canticle.vcu.record;

import io.canticle.can.CanFrame;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.Kind;
import io.canticle.module.ModuleHost;
import java.util.Arrays;
import java.util.List;

/** A correction that changed what a built-in module sends with no fault. The manual lists the same ones. */
enum Correction {
    COAST_STOP(2, "a bamocar also reads the option \"coast stop\""),
    BRAKE_LIGHT(2, "regeneration lights the brake light"),
    EARLY_CLEARING(
            2,
            "a cascadia clears faults from precharge on, enables only once the lockout has lifted, and gives torque"
                    + " only once it is running"),
    GATE(2, "the gate cuts torque that passes the driver's request, and gives no regeneration at 100 rpm or less");

    /** The data of the frame with which a Bamocar is asked for register 0x5A. */
    private static final long READ_OPTIONS = 0x5A3D;

    /** The last version of the format that was recorded without it. */
    private final int lastVersion;

    final String text;

    Correction(int lastVersion, String text) {
        this.lastVersion = lastVersion;
        this.text = text;
    }

    /** Those that this board has had since a recording of this version was made. */
    static List<Correction> since(int version, BoardConfig config) {
        return Arrays.stream(values())
                .filter(correction -> version <= correction.lastVersion && correction.concerns(config))
                .toList();
    }

    private boolean concerns(BoardConfig config) {
        return config.modules.stream().anyMatch(module -> switch (this) {
            case COAST_STOP -> module.kind() == Kind.BAMOCAR;
            case BRAKE_LIGHT ->
                module.kind() == Kind.PEDALS && module.settings().has("regeneration");
            case EARLY_CLEARING -> module.kind() == Kind.CASCADIA;
            case GATE -> true;
        });
    }

    /** Whether it only adds frames, which a replay can leave out of the comparison. */
    boolean onlyAdds() {
        return this == COAST_STOP;
    }

    /** Whether it can be why a replay on this host has differed. */
    boolean mayExplain(ModuleHost host) {
        return this == GATE ? host.supervisor().wasTorqueCut() : !onlyAdds();
    }

    boolean added(CanFrame frame) {
        return this == COAST_STOP && frame.dataLength() == 3 && frame.data() == READ_OPTIONS;
    }
}
