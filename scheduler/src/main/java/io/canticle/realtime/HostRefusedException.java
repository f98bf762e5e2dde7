package io.canticle.realtime;

import java.util.List;

/** In strict mode, the host did not grant all that the real-time thread asked for. */
public final class HostRefusedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    HostRefusedException(List<String> refusals) {
        super(String.join("\n", refusals));
    }
}
