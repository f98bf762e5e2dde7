package io.canticle.text;

import io.canticle.Internal;
import java.util.Arrays;
import java.util.regex.Pattern;

/** Says where in a user's code a stack trace is. */
@Internal
public final class Places {
    private static final Pattern PLATFORM = Pattern.compile("(java|javax|jdk|sun|com\\.sun|kotlin|scala)\\..*");

    private Places() {}

    /** Such as {@code Fan.step, line 12, in java.lang.Thread.sleep}: the user's line, and what that called. */
    public static String describe(StackTraceElement... innermostFirst) {
        StackTraceElement called = null;
        for (StackTraceElement frame : innermostFirst) {
            if (!PLATFORM.matcher(frame.getClassName()).matches()
                    && !frame.getClassName().contains("$$Lambda")
                    && (!isLibrary(frame) || isLast(frame, innermostFirst))) {
                return frame.getClassName() + "." + frame.getMethodName()
                        + (frame.getLineNumber() < 0 ? "" : ", line " + frame.getLineNumber())
                        + (called == null ? "" : ", in " + called.getClassName() + "." + called.getMethodName());
            }
            called = frame.getClassName().startsWith("java.lang.invoke.") ? called : frame;
        }
        return "an unknown place";
    }

    private static boolean isLibrary(StackTraceElement frame) {
        return frame.getClassName().startsWith("io.canticle.");
    }

    /** Whether the library's frame has no user's code between it and the scheduler. */
    private static boolean isLast(StackTraceElement frame, StackTraceElement[] trace) {
        return Arrays.stream(trace)
                .dropWhile(each -> !each.equals(frame))
                .takeWhile(each -> !each.getClassName().startsWith("io.canticle.scheduler."))
                .allMatch(each -> each.getClassName().startsWith("io.canticle.")
                        || PLATFORM.matcher(each.getClassName()).matches());
    }
}
