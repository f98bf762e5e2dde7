package io.canticle.realtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.scheduler.Change;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TaskOptions;
import io.canticle.testing.FreshJvm;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** In a JVM that has never done these things before. */
@Tag("full")
class FirstTimeTest {
    @Test
    void theBareSchedulerNeedsNoJvmFlagAndPrintsNothing() throws Exception {
        assertThat(FreshJvm.run(Bare.class, List.of())).isEqualTo("ran");
    }

    /** With no compiler nothing can be optimized away; with both, their first compilations fall into the run. */
    @ParameterizedTest
    @ValueSource(strings = {"-Xint", "-XX:TieredStopAtLevel=1"})
    void theFirstOverrunExceptionAndEditAllocateNothingOnTheLoop(String compiler) throws Exception {
        List<String> options =
                Stream.concat(FreshJvm.NATIVE.stream(), Stream.of(compiler)).toList();
        assertThat(FreshJvm.run(Faults.class, options, "0")).isEqualTo("missed=true failures=1 edited=true bytes=0");
    }

    @Test
    void theAllocationCountCanTell() throws Exception {
        assertThat(FreshJvm.run(Faults.class, FreshJvm.NATIVE, "4096")).containsPattern("bytes=[4-9]\\d{3}$");
    }

    static final class Bare {
        public static void main(String[] args) {
            Scheduler scheduler =
                    Scheduler.builder().period(Duration.ofMillis(1)).build();
            Change change = scheduler.submit(s -> s.addTask(0, () -> System.out.println("ran"), 0));
            while (!scheduler.update() || change.outcome() != Change.Outcome.APPLIED) {
                Thread.onSpinWait();
            }
        }
    }

    static final class Faults implements Runnable, Predicate<Scheduler> {
        private final RuntimeException failure = new IllegalStateException();
        private final Scheduler scheduler =
                Scheduler.builder().period(Duration.ofMillis(1)).build();
        private final Runnable other = Thread::onSpinWait;
        private final int garbage;
        private volatile int runs;
        private byte[] kept = {};
        private boolean edited;

        Faults(int garbage) {
            this.garbage = garbage;
        }

        @Override
        public void run() {
            int run = runs;
            runs = run + 1;
            if (run == 1) {
                long endNs = System.nanoTime() + 5_000_000;
                while (System.nanoTime() - endNs < 0) {
                    edited = false;
                }
            } else if (run == 2) {
                throw failure;
            } else if (run == 3 && garbage > kept.length) {
                kept = new byte[garbage];
            }
        }

        @Override
        public boolean test(Scheduler loop) {
            loop.synchronize();
            edited = loop.addTask(0, other, 1) && loop.removeTask(0, other);
            return edited;
        }

        public static void main(String[] args) throws InterruptedException {
            Faults faults = new Faults(Integer.parseInt(args[0]));
            Scheduler scheduler = faults.scheduler;
            assertThat(scheduler.addTask(0, faults, TaskOptions.every(1).budget(Duration.ofNanos(100_000))))
                    .isTrue();
            new Preloader("io.canticle").load(Faults.class);
            RealtimeThread thread = RealtimeThread.builder(scheduler)
                    .priority(0)
                    .warnings(line -> {})
                    .start();
            Change change = null;
            while (faults.runs < 400 || change == null || change.outcome() == Change.Outcome.PENDING) {
                change = change == null && faults.runs > 10 ? scheduler.submit(faults) : change;
                Thread.sleep(5);
            }
            thread.close();
            System.out.println("missed=" + (scheduler.statistics().missedTicks() > 0) + " failures="
                    + scheduler.failures() + " edited=" + faults.edited + " bytes=" + thread.allocatedBytes());
        }
    }
}
