package io.canticle.vcu.run;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.canticle.realtime.RealtimeThread;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a real-time run cost the machine. */
final class Usage {
    private static final int TICKS_PER_SECOND = 100;

    private final List<GarbageCollectorMXBean> collectors = ManagementFactory.getGarbageCollectorMXBeans();
    private final long launchedNs = System.nanoTime() - ageMs() * 1_000_000;
    private long collectionsBefore;
    private long launchMs;

    /** Just before the first tick. */
    void begin() {
        collectionsBefore = collections();
        launchMs = (System.nanoTime() - launchedNs) / 1_000_000;
    }

    RunResult.Pinned finish(RealtimeThread thread) {
        long collections = collections() - collectionsBefore;
        Matcher peak = Pattern.compile("VmHWM:\\s*(\\d+)").matcher(read("/proc/self/status"));
        return new RunResult.Pinned(
                thread.status(),
                thread.allocatedBytes(),
                collections,
                launchMs,
                thread.cpuShare(),
                peak.find() ? 1024 * Long.parseLong(peak.group(1)) : 0);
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
        String[] stat = read("/proc/self/stat").replaceFirst(".*\\) ", "").split(" ", -1);
        String uptime = read("/proc/uptime");
        return stat.length < 20 || uptime.isEmpty()
                ? ManagementFactory.getRuntimeMXBean().getUptime()
                : Math.round(1000 * Double.parseDouble(uptime.split(" ", -1)[0]))
                        - Long.parseLong(stat[19]) * 1000 / TICKS_PER_SECOND;
    }

    private static String read(String file) {
        try {
            return Files.readString(Path.of(file), ISO_8859_1);
        } catch (IOException notLinux) {
            return "";
        }
    }
}
