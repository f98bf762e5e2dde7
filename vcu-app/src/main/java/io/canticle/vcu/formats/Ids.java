package io.canticle.vcu.formats;

import io.canticle.can.CanFrame;
import io.canticle.vcu.support.LoggedFrame;

/** The rule for an id that a log has failed to mark as extended. */
final class Ids {
    /** Up to here, an id above 7FF is as likely to be a mistyped standard one. */
    private static final int HIGHEST_OF_THREE_DIGITS = 0xFFF;

    private Ids() {}

    static void set(LoggedFrame frame, int id, boolean markedExtended, LogWarnings warnings) {
        frame.id = id;
        frame.extended = markedExtended || id > CanFrame.MAX_STANDARD_ID;
        if (frame.extended && !markedExtended) {
            if (id <= HIGHEST_OF_THREE_DIGITS) {
                throw new IllegalArgumentException(
                        "this id must be a hexadecimal number up to 7FF, or be marked as extended");
            }
            warnings.once("ids that are too large to be standard are read as extended, though they are not marked so");
        }
    }
}
