package io.canticle.inspect;

import io.canticle.realtime.KernelFiles;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;

/** Counts how often the calling thread has given up the processor by its own doing. The readings allocate. */
final class Waits {
    private Waits() {}

    /** Sleeps, parks, and waits for a monitor. The JVM's own pauses are not among them. */
    static long inJava() {
        ThreadInfo info = ManagementFactory.getThreadMXBean()
                .getThreadInfo(Thread.currentThread().threadId());
        return info == null ? 0 : info.getWaitedCount() + info.getBlockedCount();
    }

    /** Every wait, also for a disk or a socket, and for the JVM itself. Always 0 off Linux. */
    static long inKernel() {
        return Long.parseLong(
                KernelFiles.HOST.find("proc/thread-self/status", "\\svoluntary_ctxt_switches:\\s*(\\d+)", "0"));
    }

    /** The JVM's collections, for which every thread waits. */
    static long forCollections() {
        return ManagementFactory.getGarbageCollectorMXBeans().stream()
                .mapToLong(GarbageCollectorMXBean::getCollectionCount)
                .sum();
    }
}
