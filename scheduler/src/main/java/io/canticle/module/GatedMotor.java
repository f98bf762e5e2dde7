package io.canticle.module;

import io.canticle.Internal;

/**
 * The names of the values that show one motor behind a {@link TorqueGate}. All three are in %.
 *
 * @param allowed of all motors together
 * @param fullTorqueNm 0 if it is not known
 */
@Internal
public record GatedMotor(String asked, String given, String allowed, double fullTorqueNm) {}
