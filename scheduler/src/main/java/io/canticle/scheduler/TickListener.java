package io.canticle.scheduler;

/**
 * Is told of each tick when its tasks have run. It is on the loop's thread, so it must not allocate, block or throw.
 */
@FunctionalInterface
public interface TickListener {
    void afterTick(long latenessNs, long runNs);
}
