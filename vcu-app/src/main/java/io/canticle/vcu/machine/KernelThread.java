package io.canticle.vcu.machine;

import io.canticle.realtime.KernelFiles;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One of the kernel's own threads. A process that only has such a name is not one.
 *
 * @param fifoPriority 0 if it is not in SCHED_FIFO
 * @param cpus those that it may run on, in the kernel's notation
 */
record KernelThread(int id, String name, int fifoPriority, String cpus) {
    private static final Pattern STAT = Pattern.compile("(?s)\\d+ \\((.*)\\) (.*)");
    private static final long PF_KTHREAD = 0x20_0000;
    private static final String SCHED_FIFO = "1";

    // Places among the fields that follow the name in /proc/ID/stat.
    private static final int FLAGS = 6;
    private static final int PRIORITY = 37;
    private static final int POLICY = 38;

    static List<KernelThread> all(KernelFiles kernel) {
        return kernel.list("proc", "\\d+").stream()
                .flatMap(id -> read(kernel, id))
                .toList();
    }

    private static Stream<KernelThread> read(KernelFiles kernel, String id) {
        Matcher stat = STAT.matcher(kernel.read("proc/" + id + "/stat"));
        String[] fields = stat.matches() ? stat.group(2).split(" ", -1) : new String[0];
        if (fields.length <= POLICY || (Long.parseLong(fields[FLAGS]) & PF_KTHREAD) == 0) {
            return Stream.of();
        }
        return Stream.of(new KernelThread(
                Integer.parseInt(id),
                stat.group(1),
                fields[POLICY].equals(SCHED_FIFO) ? Integer.parseInt(fields[PRIORITY]) : 0,
                kernel.find("proc/" + id + "/status", "Cpus_allowed_list:\\s*(\\S+)", "unknown")));
    }

    /** Whether it runs this handler of this interrupt. Older kernels cut a thread's name short. */
    boolean handles(String interrupt, String handler) {
        return Stream.of("-", "-s-")
                .map(kind -> "irq/" + interrupt + kind + handler)
                .anyMatch(whole -> whole.equals(name) || (name.length() == 15 && whole.startsWith(name)));
    }
}
