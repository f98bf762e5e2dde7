package io.canticle.vcu.record;

import io.canticle.can.CanFrame;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.Kind;
import java.util.Arrays;
import java.util.List;

/** A correction that changed what a built-in module sends with no fault. The manual lists the same ones. */
enum Correction {
    COAST_STOP(2, Kind.BAMOCAR, "a bamocar also reads the option \"coast stop\""),
    BRAKE_LIGHT(2, Kind.PEDALS, "regeneration lights the brake light"),
    EARLY_CLEARING(
            2,
            Kind.CASCADIA,
            "a cascadia clears faults from precharge on, enables only once the lockout has lifted, and gives torque"
                    + " only once it is running");

    /** The data of the frame with which a Bamocar is asked for register 0x5A. */
    private static final long READ_OPTIONS = 0x5A3D;

    /** The last version of the format that was recorded without it. */
    private final int lastVersion;

    private final Kind kind;
    final String text;

    Correction(int lastVersion, Kind kind, String text) {
        this.lastVersion = lastVersion;
        this.kind = kind;
        this.text = text;
    }

    /** Those that this board has had since a recording of this version was made. */
    static List<Correction> since(int version, BoardConfig config) {
        return Arrays.stream(values())
                .filter(correction -> version <= correction.lastVersion)
                .filter(correction -> config.modules.stream()
                        .anyMatch(module -> module.kind() == correction.kind
                                && (correction != BRAKE_LIGHT
                                        || module.settings().has("regeneration"))))
                .toList();
    }

    /** Whether it only adds frames, which a replay can leave out of the comparison. */
    boolean onlyAdds() {
        return this == COAST_STOP;
    }

    boolean added(CanFrame frame) {
        return this == COAST_STOP && frame.dataLength() == 3 && frame.data() == READ_OPTIONS;
    }
}
