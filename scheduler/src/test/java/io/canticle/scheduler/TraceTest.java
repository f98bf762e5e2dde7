package io.canticle.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.agrona.concurrent.NanoClock;
import org.junit.jupiter.api.Test;

/** Replays what another scheduler did on recorded call sequences. Times in a trace are microseconds. */
class TraceTest {
    @Test
    void reproducesATraceOfOurOwn() {
        replay("""
                scheduler 2000 300 2 2
                add 1 x 2 -> true
                add 0 y 1 -> true
                add 0 z 0 -> true
                add 0 w 1 -> false
                update 1699 1699 -> idle
                update 1700 2000 -> tick y x z
                update 5999 5999 -> tick y
                update 8000 8000 -> tick y x
                update 9800 10000 -> tick y
                update 16500 16500 -> tick y x
                update 18000 18000 -> idle
                remove 0 y -> true
                synchronize 18100
                update 20100 20100 -> tick
                update 22000 22100 -> tick x
                """.lines().toList());
    }

    @Test
    void reproducesEverySharedTrace() throws IOException {
        for (Path trace : Shared.files("scheduler-traces", ".trace")) {
            replay(Files.readAllLines(trace));
        }
    }

    private static void replay(List<String> lines) {
        ScriptedClock clock = new ScriptedClock();
        String[] header = lines.getFirst().split(" ", -1);
        Scheduler scheduler = Scheduler.builder()
                .period(Duration.ofNanos(nanos(header[1])))
                .spinThreshold(Duration.ofNanos(nanos(header[2])))
                .controllers(Integer.parseInt(header[3]))
                .tasksPerController(Integer.parseInt(header[4]))
                .clock(clock)
                .overrunPolicy(OverrunPolicy.RESTART)
                .build();
        StringBuilder ran = new StringBuilder();
        Map<String, Runnable> tasks = new HashMap<>();
        Function<String, Runnable> task =
                name -> tasks.computeIfAbsent(name, key -> () -> ran.append(' ').append(key));
        for (String line : lines.subList(1, lines.size())) {
            String[] word = line.split(" ", -1);
            ran.setLength(0);
            String result =
                    switch (word[0]) {
                        case "add" ->
                            " -> "
                                    + scheduler.addTask(
                                            Integer.parseInt(word[1]), task.apply(word[2]), Long.parseLong(word[3]));
                        case "remove" -> " -> " + scheduler.removeTask(Integer.parseInt(word[1]), task.apply(word[2]));
                        case "update" -> {
                            clock.set(nanos(word[1]), nanos(word[2]));
                            yield scheduler.update() ? " -> tick" + ran : " -> idle";
                        }
                        case "synchronize" -> {
                            clock.set(nanos(word[1]), nanos(word[1]));
                            scheduler.synchronize();
                            yield "";
                        }
                        default -> throw new IllegalArgumentException(line);
                    };
            assertThat(line.replaceFirst(" ->.*", "") + result).isEqualTo(line.strip());
        }
    }

    private static long nanos(String micros) {
        return 1000 * Long.parseLong(micros);
    }

    /** Reads one time twenty times, and then another. */
    private static final class ScriptedClock implements NanoClock {
        private long firstNs;
        private long laterNs;
        private int reads;

        void set(long first, long later) {
            firstNs = first;
            laterNs = later;
            reads = 0;
        }

        @Override
        public long nanoTime() {
            assertThat(++reads).as("clock readings in one call").isLessThan(1000);
            return reads <= 20 ? firstNs : laterNs;
        }
    }
}
