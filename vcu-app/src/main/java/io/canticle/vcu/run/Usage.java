package io.canticle.vcu.run;

import com.sun.management.ThreadMXBean;
import io.canticle.realtime.KernelFiles;
import io.canticle.realtime.RealtimeThread;
import io.canticle.vcu.report.RunResult;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.OptionalLong;

/** What a real-time run cost the machine. */
final class Usage {
    private static final int TICKS_PER_SECOND = 100;

    private final List<GarbageCollectorMXBean> collectors = ManagementFactory.getGarbageCollectorMXBeans();
    private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private final long launchedNs = System.nanoTime() - ageMs() * 1_000_000;
    private final long bootedNs = System.nanoTime() - readUptimeMs() * 1_000_000;
    private long uptimeMs;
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
        uptimeMs = (System.nanoTime() - bootedNs) / 1_000_000;
    }

    /** Of the machine, at {@link #begin}. */
    long uptimeMs() {
        return uptimeMs;
    }

    /** As soon as the loop has stopped. */
    void end() {
        bytes = threads.getTotalThreadAllocatedBytes() - bytesBefore;
        collections = collections() - collectionsBefore;
    }

    RunResult.Pinned finish(RealtimeThread thread, OptionalLong firstSafeFrameNs) {
        long peakKb = Long.parseLong(KernelFiles.HOST.find("proc/self/status", "VmHWM:\\s*(\\d+)", "0"));
        return new RunResult.Pinned(
                thread.status(),
                thread.allocatedBytes(),
                bytes,
                collections,
                firstSafeFrameNs.stream()
                        .map(sentNs -> (sentNs - launchedNs) / 1_000_000)
                        .findFirst(),
                launchMs,
                uptimeMs,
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
        long uptimeMs = readUptimeMs();
        return stat.length < 20 || uptimeMs == 0
                ? ManagementFactory.getRuntimeMXBean().getUptime()
                : uptimeMs - Long.parseLong(stat[19]) * 1000 / TICKS_PER_SECOND;
    }

    /** 0 if the kernel does not say. */
    private static long readUptimeMs() {
        return Math.round(1000 * Double.parseDouble(KernelFiles.HOST.find("proc/uptime", "^([\\d.]+)", "0")));
    }
}
