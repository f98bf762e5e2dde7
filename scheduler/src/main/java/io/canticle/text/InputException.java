package io.canticle.text;

import io.canticle.Internal;
import java.io.IOException;
import java.nio.file.Path;

/** A user's file cannot be used. The message names the file, the line if there is one, and the cause. */
public final class InputException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public InputException(String file, String cause) {
        super(Text.printable(file + ": " + cause));
    }

    public InputException(String file, long line, String cause) {
        this(file + ":" + line, cause);
    }

    /** For a file that cannot be opened, read or written. */
    public InputException(Path file, IOException cause) {
        this(file.toString(), Text.describe(file, cause));
        initCause(cause);
    }

    /** For a file that is within its limits, but too large for a small heap. */
    @Internal
    public InputException(String file, OutOfMemoryError cause) {
        this(
                file,
                "the file needs more memory than the JVM's "
                        + (Runtime.getRuntime().maxMemory() >> 20) + " MB; allow more with -Xmx");
        initCause(cause);
    }
}
