package io.canticle.vcu.run;

import com.sun.management.ThreadMXBean;
import io.canticle.realtime.KernelFiles;
import io.canticle.realtime.RealtimeThread;
import io.canticle.vcu.report.RunResult;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;

/** What a real-time run cost the machine. */
final class Usage {
    private static final int TICKS_PER_SECOND = 100;

    private final List<GarbageCollectorMXBean> collectors = ManagementFactory.getGarbageCollectorMXBeans();
    private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private final long launchedNs = System.nanoTime() - ageMs() * 1_000_000;
    private long collectionsBefore;
    private long bytesBefore;
    private long bytes;
    private long collections;
    private long launchMs;

    /** Just before the first tick. */
    void begin() {
        collectionsBefore = collections();
        bytesBefore = threads.getTotalThreadAllocatedBytes();
        launchMs = (System.nanoTime() - launchedNs) / 1_000_000;
    }

    /** As soon as the loop has stopped. */
    void end() {
        bytes = threads.getTotalThreadAllocatedBytes() - bytesBefore;
        collections = collections() - collectionsBefore;
    }

    RunResult.Pinned finish(RealtimeThread thread) {
        long peakKb = Long.parseLong(KernelFiles.HOST.find("proc/self/status", "VmHWM:\\s*(\\d+)", "0"));
        return new RunResult.Pinned(
                thread.status(),
                thread.allocatedBytes(),
                bytes,
                collections,
                launchMs,
                thread.cpuShare(),
                1024 * peakKb);
    }

    private long collections() {
        long count = 0;
        for (GarbageCollectorMXBean collector : collectors) {
            count += collector.getCollectionCount();
        }
        return count;
    }

    /** The launcher's process becomes the JVM's, so this includes the launcher. */
    private static long ageMs() {
        String[] stat = KernelFiles.HOST
                .read("proc/self/stat")
                .replaceFirst(".*\\) ", "")
                .split(" ", -1);
        String uptime = KernelFiles.HOST.read("proc/uptime");
        return stat.length < 20 || uptime.isEmpty()
                ? ManagementFactory.getRuntimeMXBean().getUptime()
                : Math.round(1000 * Double.parseDouble(uptime.split(" ", -1)[0]))
                        - Long.parseLong(stat[19]) * 1000 / TICKS_PER_SECOND;
    }
}
