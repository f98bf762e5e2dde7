package io.canticle.vcu.doctor;

import io.canticle.realtime.KernelFiles;
import io.canticle.vcu.report.Finding;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** Judges what a cut of the power would damage or lose, by what is mounted where. */
record PowerCutChecks(KernelFiles kernel) {
    private static final String MANUAL = "; see \"Cutting the power\" in the manual";
    private static final String JOURNAL = "/var/log/journal";
    private static final Set<String> IN_MEMORY = Set.of("overlay", "tmpfs", "ramfs", "rootfs");

    private record Mount(String device, String type, boolean readOnly) {
        boolean keepsWrites() {
            return !readOnly && !IN_MEMORY.contains(type) && !device.matches("/dev/z?ram\\d+");
        }

        String describe() {
            return type + (readOnly ? ", read-only" : keepsWrites() ? ", writable" : ", written to memory");
        }
    }

    List<Finding> all() {
        Mount root = mountOf("/");
        return List.of(
                Finding.of(
                        "Root file system",
                        root.describe(),
                        !root.keepsWrites(),
                        "in a car, make it read-only" + MANUAL),
                lasting("Black box", "/var/lib/canticle/black-box"),
                Files.isDirectory(kernel.root().resolve(JOURNAL.substring(1))) && !hasJournalInMemory()
                        ? lasting("Journal", JOURNAL)
                        : new Finding("Journal", "kept in memory", "set Storage=persistent for journald" + MANUAL));
    }

    /** journald removes its folder for this machine from memory once it has moved to the disk. */
    private boolean hasJournalInMemory() {
        return !kernel.list("run/log/journal", "\\p{XDigit}{32}").isEmpty();
    }

    private Finding lasting(String subject, String folder) {
        Mount mount = mountOf(followLinks(folder));
        return Finding.of(
                subject,
                "on " + mount.describe(),
                mount.keepsWrites(),
                "put " + folder + " on a partition that lasts" + MANUAL);
    }

    /** As far as the folder exists. */
    private String followLinks(String folder) {
        try {
            Path root = kernel.root().toRealPath();
            return "/" + root.relativize(root.resolve(folder.substring(1)).toRealPath());
        } catch (IOException absent) {
            int last = folder.lastIndexOf('/');
            return last == 0 ? folder : followLinks(folder.substring(0, last)) + folder.substring(last);
        }
    }

    /** A later mount hides the earlier ones at and below its place. */
    private Mount mountOf(String folder) {
        return kernel.read("proc/mounts")
                .lines()
                .map(line -> line.split(" ", -1))
                .filter(fields -> fields.length > 3 && (folder + "/").startsWith(fields[1].replaceFirst("/?$", "/")))
                .map(fields -> new Mount(fields[0], fields[2], fields[3].matches("ro(,.*)?")))
                .reduce(new Mount("", "an unknown file system", false), (_, later) -> later);
    }
}
