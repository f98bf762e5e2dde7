package io.canticle.car.support;

/** The arguments cannot be used as they are. The message says why. */
public final class UsageException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public UsageException(String message) {
        super(message);
    }
}
