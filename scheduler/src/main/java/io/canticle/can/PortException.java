package io.canticle.can;

/** A port or device could not be opened. The message says which, why, and what to check. */
public final class PortException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public PortException(String message) {
        super(message);
    }

    public PortException(String message, Throwable cause) {
        super(message, cause);
    }
}
