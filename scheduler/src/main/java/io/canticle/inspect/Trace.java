package io.canticle.inspect;

import io.canticle.module.Calls;
import io.canticle.module.HostedModule;
import io.canticle.text.Places;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.jspecify.annotations.Nullable;

/** Uses the JDK's flight recorder to find where one call allocates or waits. */
final class Trace {
    private static final List<String> ALLOCATIONS =
            List.of("jdk.ObjectAllocationInNewTLAB", "jdk.ObjectAllocationOutsideTLAB");
    private static final List<String> WAITS = List.of(
            "jdk.ThreadSleep",
            "jdk.ThreadPark",
            "jdk.JavaMonitorWait",
            "jdk.JavaMonitorEnter",
            "jdk.FileForce",
            "jdk.FileWrite",
            "jdk.FileRead",
            "jdk.SocketRead",
            "jdk.SocketWrite");

    private final Recording recording = new Recording();

    private Trace() {}

    /** Null if this JVM cannot record. */
    static @Nullable Trace begin(boolean ofGarbage) {
        try {
            Trace trace = new Trace();
            (ofGarbage ? ALLOCATIONS : WAITS)
                    .forEach(event ->
                            trace.recording.enable(event).withoutThreshold().withStackTrace());
            trace.recording.start();
            return trace;
        } catch (IllegalStateException | LinkageError unavailable) {
            return null;
        }
    }

    /** The first place inside a module's call, or an empty text. */
    String end() {
        try (recording) {
            recording.stop();
            Path file = Files.createTempFile("canticle", ".jfr");
            try {
                recording.dump(file);
                return RecordingFile.readAllEvents(file).stream()
                        .filter(Trace::isInACall)
                        .min(Comparator.comparing(RecordedEvent::getStartTime))
                        .map(Trace::describe)
                        .orElse("");
            } finally {
                Files.delete(file);
            }
        } catch (IOException noRoom) {
            return "";
        }
    }

    private static boolean isInACall(RecordedEvent event) {
        if (event.getStackTrace() == null
                || event.getThread().getJavaThreadId() != Thread.currentThread().threadId()) {
            return false;
        }
        List<String> types = Arrays.stream(frames(event))
                .map(StackTraceElement::getClassName)
                .toList();
        return types.contains(HostedModule.class.getName()) && !types.contains(Calls.class.getName());
    }

    private static String describe(RecordedEvent event) {
        String place = Places.describe(frames(event));
        if (!event.hasField("objectClass")) {
            return place;
        }
        String type = event.getClass("objectClass").getName();
        return place + " (" + (type.startsWith("[") ? "an array" : type.contains("$$Lambda") ? "a lambda" : type) + ")";
    }

    private static StackTraceElement[] frames(RecordedEvent event) {
        return event.getStackTrace().getFrames().stream()
                .map(frame -> new StackTraceElement(
                        frame.getMethod().getType().getName(),
                        frame.getMethod().getName(),
                        null,
                        frame.getLineNumber()))
                .toArray(StackTraceElement[]::new);
    }
}
