package io.canticle.car.board;

import io.canticle.module.ModuleHost;
import io.canticle.realtime.HelperThread;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Ends the process if a module never returns to the program's own thread, as in a simulation. Nothing else can get that
 * thread back. The real loop has a watch of its own, which first sends the safe state.
 */
public final class StuckWatch implements AutoCloseable {
    private static final Duration LIMIT = Duration.ofSeconds(5);

    private static final int FAILED = 1;

    private final Map<String, StuckCall> watched = new ConcurrentHashMap<>();
    private final @Nullable Consumer<String> errors;
    private final Consumer<StuckCall> lastAct;
    private @Nullable HelperThread thread;

    /**
     * It does nothing if {@code errors} is null, since a library must not end its process. It also does nothing under a
     * debugger, where a breakpoint would look like a stuck module.
     */
    public StuckWatch(@Nullable Consumer<String> errors) {
        this(errors, _ -> {});
    }

    /** The last act runs on the watch's thread, before the process ends. */
    public StuckWatch(@Nullable Consumer<String> errors, Consumer<StuckCall> lastAct) {
        this.lastAct = lastAct;
        boolean debugged = errors != null
                && ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                        .anyMatch(option -> option.contains("jdwp"));
        this.errors = debugged ? null : errors;
    }

    /** Watches a board and its devices, which the calling thread runs, in place of any earlier one of its name. */
    public void watch(Board board) {
        if (errors != null && board.config.hasOwnCode()) {
            Consumer<String> out = errors;
            watch(board.config.name, board.boot().host());
            board.onReboot(boot -> watch(board.config.name, boot.host()));
            Optional.ofNullable(board.hardware().devices())
                    .ifPresent(devices -> watch(board.config.name + "'s devices", devices));
            if (thread == null) {
                thread = new HelperThread("stuck", StuckCall.LOOK_EVERY.toNanos(), () -> look(out)).start();
            }
        }
    }

    private void watch(String name, ModuleHost host) {
        watched.put(name, new StuckCall(host, Thread.currentThread(), LIMIT));
    }

    private void look(Consumer<String> out) {
        for (StuckCall call : watched.values()) {
            if (call.look()) {
                String where = call.describe();
                lastAct.accept(call);
                out.accept(where);
                Runtime.getRuntime().halt(FAILED);
            }
        }
    }

    @Override
    public void close() {
        CloseHelper.close(thread);
    }
}
