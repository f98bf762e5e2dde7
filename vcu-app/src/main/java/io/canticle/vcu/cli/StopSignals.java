package io.canticle.vcu.cli;

import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.StopRequests;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C and SIGTERM into a request to stop, and keeps the process alive until the report is out. */
final class StopSignals implements StopRequests {
    private static final long GRACE_SECONDS = 10;

    private final CountDownLatch finished = new CountDownLatch(1);
    private volatile int status = Exit.HOST;

    @Override
    public void onStop(Runnable action) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(action), "canticle-stop"));
    }

    private void stop(Runnable action) {
        action.run();
        try {
            if (!finished.await(GRACE_SECONDS, TimeUnit.SECONDS)) {
                System.err.println("vcu: error: the run did not stop within " + GRACE_SECONDS + " s");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        // Once a signal has begun the shutdown, this is the only way to choose the exit status.
        Runtime.getRuntime().halt(status);
    }

    void finished(int exitStatus) {
        status = exitStatus;
        finished.countDown();
    }
}
