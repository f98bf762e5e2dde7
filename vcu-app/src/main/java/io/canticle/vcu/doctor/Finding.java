package io.canticle.vcu.doctor;

/**
 * One thing about the host.
 *
 * @param remedy empty if all is well
 */
public record Finding(String subject, String state, String remedy) {
    static Finding of(String subject, String state, boolean well, String remedy) {
        return new Finding(subject, state, well ? "" : remedy);
    }
}
