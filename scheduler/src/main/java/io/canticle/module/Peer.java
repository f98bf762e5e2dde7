package io.canticle.module;

import java.util.Set;

/**
 * Another module of the board, as {@link ModuleContext#onceSetUp} shows it.
 *
 * @param fullTorqueNm what an inverter's motors give together at 100 %, or 0 if that is not known
 * @param reads the full names of the values that it reads
 * @param settings for an error or a warning at its place in the configuration
 */
public record Peer(
        String name, Role role, boolean critical, double fullTorqueNm, Set<String> reads, Settings settings) {}
