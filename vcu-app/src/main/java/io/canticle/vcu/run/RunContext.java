package io.canticle.vcu.run;

import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Units;

/** What a run has beside its boards, in real or virtual time: the log, the servers, and the request to stop. */
final class RunContext implements AutoCloseable {
    final Console console;
    final RunSettings settings;
    final LogFile log;
    final Servers servers = new Servers();
    private volatile boolean stopping;
    private volatile Runnable onStop = () -> {};

    RunContext(Console console, RunSettings settings) {
        this.console = console;
        this.settings = settings;
        log = new LogFile(settings.log(), settings.virtualTime());
    }

    /** From any thread. */
    void stop() {
        stopping = true;
        onStop.run();
    }

    void whenStopping(Runnable action) {
        onStop = action;
        if (stopping) {
            action.run();
        }
    }

    boolean isStopping() {
        return stopping;
    }

    void announce(String what) {
        console.note("running " + what
                + (settings.duration().equals(RunSettings.FOREVER)
                        ? " until Ctrl-C"
                        : " for " + Units.time(settings.duration().toNanos()) + "; Ctrl-C ends it early"));
    }

    @Override
    public void close() {
        try (log) {
            servers.close();
        }
    }
}
