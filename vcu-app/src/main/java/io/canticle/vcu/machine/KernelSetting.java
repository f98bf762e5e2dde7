package io.canticle.vcu.machine;

import java.io.IOException;

/**
 * One setting of the running kernel, as it is and as real time needs it.
 *
 * @param present its value when it was read
 * @param isRight whether that value will do
 */
public record KernelSetting(String subject, String present, String wanted, boolean isRight, Change change) {
    /** Gives the setting its wanted value. */
    public interface Change {
        void make(KernelWriter kernel) throws IOException;
    }

    static KernelSetting exactly(String subject, String present, String wanted, Change change) {
        return new KernelSetting(subject, present, wanted, present.equals(wanted), change);
    }
}
