package io.canticle.linux;

import static java.lang.foreign.ValueLayout.ADDRESS;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;

/**
 * Binds the C library's functions. Addresses travel as longs, so that a call needs no segment and allocates nothing.
 *
 * <p>Affinity, priority, memory locking and the sleep are only a few such calls, so they need no further library and no
 * C to build.
 */
public final class Libc {
    /** Whether the rest of this package can be used. */
    public static final boolean AVAILABLE =
            System.getProperty("os.name", "").equals("Linux") && ADDRESS.byteSize() == 8;

    /**
     * The JVM compiles a special form of each method handle at its 128th call, and allocates as it does. Handles for
     * the loop's thread are called this often at set-up.
     */
    static final int PRIMING_CALLS = 300;

    private Libc() {}

    /** For a function that reports failure in its result. */
    @SuppressWarnings("restricted")
    static MethodHandle bind(String name, FunctionDescriptor type, Linker.Option... options) {
        Linker linker = Linker.nativeLinker();
        return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), type, options);
    }

    /** For a function that sets errno. The handle's first argument is an {@link Errno}'s segment. */
    static MethodHandle bindWithErrno(String name, FunctionDescriptor type) {
        return bind(name, type, Linker.Option.captureCallState("errno"));
    }

    /** For a function with variable arguments from {@code firstVariadic} on, that sets errno. */
    static MethodHandle bindVariadic(String name, FunctionDescriptor type, int firstVariadic) {
        return bind(name, type, Linker.Option.captureCallState("errno"), Linker.Option.firstVariadicArg(firstVariadic));
    }

    /** A downcall declares Throwable, but throws only what the JVM itself does. */
    static IllegalStateException unexpected(Throwable cause) {
        return new IllegalStateException("a native call could not be made", cause);
    }
}
