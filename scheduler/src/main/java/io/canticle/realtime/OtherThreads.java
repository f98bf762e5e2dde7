package io.canticle.realtime;

import io.canticle.linux.ThreadControl;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;

/**
 * Keeps the process's other threads, the JVM's own among them, off one CPU. Threads that they start inherit that.
 *
 * <p>A collection stops the loop until the collector's threads have done their work, and they begin only once every
 * thread that runs Java code has paused. So those threads, and our helpers, get the lowest real-time priority: ahead of
 * all ordinary processes, and behind the kernel's interrupt threads.
 */
final class OtherThreads {
    private static final Pattern AWAITED = Pattern.compile("VM Thread|GC Thread#\\d+|canticle-.*");
    private static final int LOWEST_PRIORITY = 1;

    private final ThreadControl control = new ThreadControl();
    private final List<Integer> moved = new ArrayList<>();
    private final List<Integer> raised = new ArrayList<>();
    private final int cpu;

    /** Call it on the pinned thread. A thread that has no other CPU stays where it is. */
    OtherThreads(int cpu, boolean realtime) {
        this.cpu = cpu;
        for (String task : Objects.requireNonNullElse(new File("/proc/self/task").list(), new String[0])) {
            int id = Integer.parseInt(task);
            BitSet cpus = control.affinity(id);
            if (cpus.get(cpu) && cpus.cardinality() > 1) {
                cpus.clear(cpu);
                if (control.setAffinity(id, cpus) == 0) {
                    moved.add(id);
                }
            }
            if (realtime
                    && AWAITED.matcher(KernelFiles.HOST.read("proc/self/task/" + id + "/comm"))
                            .matches()
                    && !control.isFifo(id)
                    && control.setFifo(id, LOWEST_PRIORITY) == 0) {
                raised.add(id);
            }
        }
    }

    void restore() {
        moved.stream().filter(OtherThreads::isOurs).forEach(id -> {
            BitSet cpus = control.affinity(id);
            cpus.set(cpu);
            control.setAffinity(id, cpus);
        });
        raised.stream().filter(OtherThreads::isOurs).forEach(id -> control.setFifo(id, 0));
    }

    /** If the thread has ended, its id may belong to another process by now. */
    private static boolean isOurs(int id) {
        return Files.exists(Path.of("/proc/self/task/" + id));
    }
}
