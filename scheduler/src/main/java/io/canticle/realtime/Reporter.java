package io.canticle.realtime;

import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TaskStatistics;
import io.canticle.text.Places;
import io.canticle.text.Text;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/** Turns the loop's counters into warnings. It runs on another thread, and gives each warning once. */
final class Reporter {
    /** Overload is reported if at least this many ticks ran since the last check, and most of them overran. */
    private static final long OVERLOAD_TICKS = 5;

    /** Looks are counted in place of time, so that a process that was frozen whole is not taken for a stuck loop. */
    private static final long STUCK_LOOKS = 20;

    static final long LOOK_EVERY_NS = 100_000_000;

    private final Scheduler scheduler;
    private final Consumer<String> warnings;
    private final Set<String> reportedTasks = new HashSet<>();
    private final Thread loop;
    private final long stuckLooks;
    private long firstFailures;
    private long ticksSeen;
    private long looksWithoutTick;
    private boolean stuckReported;
    private long ticks;
    private long overruns;
    private boolean overloadReported;
    private boolean restsReported;
    private boolean strayReported;

    Reporter(Scheduler scheduler, Thread loop, Consumer<String> warnings) {
        this.loop = loop;
        stuckLooks = STUCK_LOOKS + 2000 * scheduler.getPeriodUs() / LOOK_EVERY_NS;
        this.scheduler = scheduler;
        this.warnings = warnings;
    }

    /** Checks the counters. Allocates only when there is something new to report. */
    void look(long throttleRests) {
        long ticksNow = scheduler.ticks();
        if (scheduler.firstFailures() != firstFailures) {
            firstFailures = scheduler.firstFailures();
            reportFailures(scheduler.failures());
        }
        looksWithoutTick = ticksNow == ticksSeen ? looksWithoutTick + 1 : 0;
        ticksSeen = ticksNow;
        if (looksWithoutTick == stuckLooks && !stuckReported) {
            stuckReported = true;
            warnings.accept("the loop has stopped ticking, and sends nothing; it is at "
                    + Places.describe(loop.getStackTrace()));
        }
        if (ticksNow - ticks >= OVERLOAD_TICKS) {
            long overrunsNow = scheduler.overruns();
            if (2 * (overrunsNow - overruns) > ticksNow - ticks && !overloadReported) {
                overloadReported = true;
                warnings.accept("overload: the tasks take longer than the " + scheduler.getPeriodUs()
                        + " us period, so ticks are missed; shorten them, spread their offsets or lengthen the period");
            }
            ticks = ticksNow;
            overruns = overrunsNow;
        }
        if (throttleRests > 0 && !restsReported) {
            restsReported = true;
            warnings.accept("the loop hardly sleeps, so it takes short rests to stay under the real-time throttle;"
                    + " lower the spin threshold or the load, or set kernel.sched_rt_runtime_us=-1");
        }
    }

    private void reportFailures(long failures) {
        long explained = 0;
        for (TaskStatistics task : scheduler.taskStatistics()) {
            explained += task.failures();
            Throwable failure = task.lastFailure();
            if (failure != null && reportedTasks.add(task.controller() + " " + task.name())) {
                warnings.accept("\"" + task.name() + "\" threw " + Text.thrown(failure) + where(failure)
                        + "; it keeps its schedule, and further failures are only counted");
            }
        }
        if (explained < failures && !strayReported) {
            strayReported = true;
            warnings.accept("a removed task, a handed-over change or the failure handler threw an exception");
        }
    }

    private static String where(Throwable failure) {
        StackTraceElement[] trace = failure.getStackTrace();
        return trace.length == 0 ? "" : " at " + trace[0];
    }
}
