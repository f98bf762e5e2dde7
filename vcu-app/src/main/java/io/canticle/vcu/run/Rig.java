package io.canticle.vcu.run;

import io.canticle.scheduler.Scheduler;
import java.util.List;

/** A scheduler with its tasks and open buses, ready to run. */
public record Board(Scheduler scheduler, List<Bus> buses) {}
