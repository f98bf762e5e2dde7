package io.canticle.inspect;

import com.sun.management.ThreadMXBean;
import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The measuring of one callback's calls in one run at the desk. It allocates, but never inside what it measures. */
final class Examination {
    /** Off the processor for less than this, a call is not asked whether it waited. */
    private static final long LEAST_WAIT_NS = 20_000;

    /** A single call that takes this long is worth a second run. */
    private static final long LONG_CALL_NS = 2_000_000;

    /** Loading a class of the JDK takes less. Linking a joined string or a lambda takes more, and is reported. */
    private static final long CLASS_LOADING_BYTES = 8192;

    private static final int LONG_CALLS_THAT_PROVE = 3;
    private static final int CALLS_WATCHED = 200;
    private static final int KERNEL_WAITS_THAT_PROVE = 5;

    /** What a run's examinations share. */
    static final class Probe {
        final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        final ClassLoadingMXBean classes = ManagementFactory.getClassLoadingMXBean();
        final boolean repeatable;
        final boolean traces;
        long javaWaits;
        long kernelWaits;
        long collections;

        Probe(boolean repeatable, boolean traces) {
            this.repeatable = repeatable;
            this.traces = traces;
        }

        /** Forgets the waits that came before. */
        void restart() {
            javaWaits = Waits.inJava();
            kernelWaits = Waits.inKernel();
            collections = Waits.forCollections();
        }
    }

    final Subject subject;

    private final Probe probe;
    private final Suspect garbage;
    private final Suspect waits;
    private final Suspect time;
    private final @Nullable Examination earlier;
    private @Nullable Trace trace;
    private @Nullable Suspect traced;
    private long watchedUntil;
    private boolean watching;
    private boolean waitedInJava;
    private long classesBefore;
    private long beganNs;
    private long cpuBeforeNs;
    private long bytesBefore;

    Examination(Subject subject, Probe probe, @Nullable Examination earlier) {
        this.subject = subject;
        this.probe = probe;
        this.earlier = earlier;
        garbage = new Suspect(subject.garbage, earlier == null ? null : earlier.garbage, true);
        waits = new Suspect(subject.waits, earlier == null ? null : earlier.waits, false);
        time = new Suspect(subject.time, earlier == null ? null : earlier.time, false);
    }

    void before() {
        long call = ++subject.calls;
        traced = isToBeTraced(garbage, call) ? garbage : isToBeTraced(waits, call) ? waits : null;
        trace = traced == null ? null : Trace.begin(traced.equals(garbage));
        watching = call <= watchedUntil || waits.wasMarkedEarlier(call);
        if (watching || trace != null) {
            probe.restart();
        }
        if (trace != null && garbage.equals(traced)) {
            // The recorder sees only the allocation that takes a new buffer. A collection takes each thread's away.
            System.gc();
        }
        classesBefore = probe.repeatable ? 0 : probe.classes.getTotalLoadedClassCount();
        cpuBeforeNs = probe.threads.getCurrentThreadCpuTime();
        beganNs = System.nanoTime();
        bytesBefore = probe.threads.getCurrentThreadAllocatedBytes();
    }

    private boolean isToBeTraced(Suspect suspect, long call) {
        return probe.traces
                && (probe.repeatable ? suspect.wantsPlace() && suspect.wasMarkedEarlier(call) : suspect.isDue(call));
    }

    void after(boolean threw) {
        long bytes = probe.threads.getCurrentThreadAllocatedBytes() - bytesBefore;
        long tookNs = System.nanoTime() - beganNs;
        long cpuNs = Math.min(probe.threads.getCurrentThreadCpuTime() - cpuBeforeNs, tookNs);
        if (bytes > 0 && !threw && !isExcused(bytes)) {
            garbage.add(subject, bytes);
            garbage.mark(subject.calls);
        }
        if (cpuNs > subject.farNs && !threw) {
            subject.time.add(cpuNs, subject.state);
            if (cpuNs > LONG_CALL_NS) {
                time.mark(subject.calls);
            }
        }
        if (tookNs - cpuNs >= LEAST_WAIT_NS) {
            judgePause(tookNs - cpuNs);
        }
        if (traced != null) {
            traced.setPlace(trace == null ? "" : trace.end());
            probe.restart();
        }
    }

    /** With no second run to tell by, what the JVM does the first time must be overlooked. */
    private boolean isExcused(long bytes) {
        return !probe.repeatable
                && (subject.calls == 1
                        || (bytes < CLASS_LOADING_BYTES && probe.classes.getTotalLoadedClassCount() != classesBefore));
    }

    /** The thread was off the processor: it waited, or another process took its place. */
    private void judgePause(long pauseNs) {
        long javaWaits = probe.javaWaits;
        long kernelWaits = probe.kernelWaits;
        long collections = probe.collections;
        probe.restart();
        boolean inJava = probe.javaWaits != javaWaits;
        if (inJava || (probe.kernelWaits != kernelWaits && (probe.collections == collections || !watching))) {
            // Unless the counts were read just before the call, the wait may have been an earlier one of the JVM's.
            if (inJava || watching) {
                waits.add(subject, pauseNs);
            }
            waitedInJava |= inJava;
            watchedUntil = subject.calls + CALLS_WATCHED;
            waits.mark(subject.calls);
        }
    }

    /** Whether a second run is needed to tell. */
    boolean isSuspect() {
        return garbage.isMarked() || waits.isMarked() || time.isMarked() || subject.time.isHabit(subject.calls);
    }

    /** Whether a repeat has anything left to show or to count. */
    boolean wantsMore() {
        if (probe.traces) {
            return Stream.of(garbage, waits).anyMatch(each -> each.wantsPlace() && each.awaitsCallAfter(subject.calls));
        }
        return hadHabit()
                || garbage.mayComeLater()
                || Stream.of(garbage, waits, time)
                        .anyMatch(each -> each.hasRepeated() || each.awaitsCallAfter(subject.calls));
    }

    private boolean hadHabit() {
        return earlier != null && earlier.subject.time.isHabit(earlier.subject.calls);
    }

    boolean hasPlaceToFind() {
        return garbage.hasRepeated() || waits.hasRepeated();
    }

    void addFindings(List<String> found) {
        if (probe.repeatable ? garbage.hasRepeated() : garbage.isMarked()) {
            found.add(subject.describeGarbage());
        } else if (earlier != null && earlier.garbage.isFrequent()) {
            // What it made the first time is kept in a static field.
            found.add(earlier.subject.describeGarbage());
        }
        if (probe.repeatable ? waits.hasRepeated() : waitedInJava || subject.waits.count >= KERNEL_WAITS_THAT_PROVE) {
            found.add(subject.describeWaits());
        }
        if ((probe.repeatable ? time.hasRepeated() : time.marks() >= LONG_CALLS_THAT_PROVE)
                || (subject.time.isHabit(subject.calls) && (!probe.repeatable || hadHabit()))) {
            found.add(subject.describeTime(" of processor time"));
        }
    }
}
