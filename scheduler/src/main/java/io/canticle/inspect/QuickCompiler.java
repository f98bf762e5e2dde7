package io.canticle.inspect;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import javax.management.JMException;
import javax.management.ObjectName;

/**
 * Keeps modules' classes away from the optimizing compiler, which removes allocations that the car's compiler leaves
 * in. The JVM has one stack of such directives, so this state is the whole process's.
 */
final class QuickCompiler {
    /** Our methods that call a module's code, and into which the compiler could copy it. */
    private static final List<String> CALLERS =
            List.of("io/canticle/module/HostedModule.*", "io/canticle/module/ModuleBus*.*");

    private static final Set<String> PATTERNS = new TreeSet<>();
    private static boolean directed;

    private QuickCompiler() {}

    /** A class's nested classes and lambdas go with it. Does nothing on a JVM that has no such compiler. */
    static void keep(Collection<String> classNames) {
        exclude(classNames.stream()
                .map(name -> name.replaceFirst("\\$.*", "").replace('.', '/') + "*.*")
                .toList());
    }

    /**
     * When a method gets hot, that compiler makes its class's strings on the calling thread. Those of the JDK cannot be
     * made beforehand, so a run with no repeat would take them for a module's garbage.
     */
    static void keepTheJdk() {
        exclude(List.of("java/*.*", "jdk/*.*", "sun/*.*", "com/sun/*.*"));
    }

    private static synchronized void exclude(List<String> patterns) {
        if (!PATTERNS.addAll(patterns)
                || ManagementFactory.getRuntimeMXBean().getInputArguments().contains("-XX:TieredStopAtLevel=1")) {
            return;
        }
        PATTERNS.addAll(CALLERS);
        try {
            Path file = Files.createTempFile("canticle", ".json");
            try {
                Files.writeString(
                        file,
                        "[{match: " + list(PATTERNS, "") + ", c2: {Exclude: true}},"
                                + " {match: \"io/canticle/*.*\", c2: {inline: " + list(CALLERS, "-") + "}}]");
                for (int i = 0; directed && i < 2; i++) {
                    command("compilerDirectivesRemove");
                }
                command("compilerDirectivesAdd", "\"" + file + "\"");
                directed = true;
            } finally {
                Files.delete(file);
            }
        } catch (IOException | JMException unsupported) {
            // Code is still seen as the car runs it for its first several thousand calls.
        }
    }

    private static String list(Collection<String> patterns, String prefix) {
        return patterns.stream().map(each -> '"' + prefix + each + '"').collect(Collectors.joining(", ", "[", "]"));
    }

    private static void command(String name, String... arguments) throws JMException {
        ManagementFactory.getPlatformMBeanServer()
                .invoke(
                        new ObjectName("com.sun.management:type=DiagnosticCommand"),
                        name,
                        arguments.length == 0 ? new Object[0] : new Object[] {arguments},
                        arguments.length == 0 ? new String[0] : new String[] {String[].class.getName()});
    }
}
