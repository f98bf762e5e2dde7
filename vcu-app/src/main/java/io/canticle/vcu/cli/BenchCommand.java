package io.canticle.vcu.cli;

import io.canticle.vcu.support.UsageException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** Only for the list of commands: the launcher hands {@code vcu bench} to the benchmarks' own program. */
@Command(name = "bench", description = "Measures this board's jitter beside other timers, and checks the budgets.")
final class BenchCommand implements Callable<Integer> {
    @Override
    public Integer call() {
        throw new UsageException("run this through the vcu launcher, with bench as its first argument");
    }
}
