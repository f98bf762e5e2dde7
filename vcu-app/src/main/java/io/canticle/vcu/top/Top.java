package io.canticle.vcu.top;

import io.canticle.car.support.Units;
import io.canticle.car.support.UsageException;
import io.canticle.vcu.monitor.CounterFile;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.SharedFiles;
import io.canticle.vcu.support.Table;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.agrona.concurrent.status.CountersReader;
import org.jspecify.annotations.Nullable;

/** Shows a running VCU's counters. */
public record Top(Console console) {
    private static final long EVERY_NS = 1_000_000_000;

    public int show(@Nullable Long pid, boolean once) throws IOException {
        List<Path> files = CounterFile.FILES.list(true).stream()
                .filter(file -> pid == null || SharedFiles.processOf(file) == pid)
                .toList();
        if (files.size() != 1) {
            throw new UsageException(
                    files.isEmpty()
                            ? "no vcu " + (pid == null ? "" : pid + " ") + "is running in real time as this user"
                            : "several are running; name one of "
                                    + files.stream().map(SharedFiles::processOf).toList());
        }
        long process = SharedFiles.processOf(files.getFirst());
        CountersReader counters = CounterFile.open(files.getFirst());
        Map<Integer, Long> before = new HashMap<>();
        while (Files.exists(files.getFirst()) && ProcessHandle.of(process).isPresent()) {
            console.out().print(console.terminal() && !once ? "\033[H\033[2J" : "");
            console.print("vcu " + process);
            table(counters, before).print(console);
            if (console.out().checkError() || once) {
                return Exit.DONE;
            }
            LockSupport.parkNanos(EVERY_NS);
        }
        console.note("vcu " + process + " has ended");
        return Exit.DONE;
    }

    /** In two columns, so that a car fits one screen. Losses and faults appear once they have happened. */
    private static Table table(CountersReader counters, Map<Integer, Long> before) {
        List<String[]> cells = new ArrayList<>();
        counters.forEach((int id, String label) -> {
            long value = counters.getCounterValue(id);
            Long earlier = before.put(id, value);
            if (counters.getCounterTypeId(id) == CounterFile.THOUSANDTHS) {
                cells.add(new String[] {
                    label, value == Long.MIN_VALUE ? "?" : Units.plain(BigDecimal.valueOf(value, 3)), ""
                });
            } else if (!label.startsWith("!") || value != 0) {
                cells.add(new String[] {
                    label,
                    Units.count(value),
                    earlier == null || earlier == value ? "" : "+" + Units.count(value - earlier)
                });
            }
        });
        Table table = new Table("lrrlrr");
        int rows = Math.ceilDiv(cells.size(), 2);
        for (int row = 0; row < rows; row++) {
            String[] right = row + rows < cells.size() ? cells.get(row + rows) : new String[] {"", "", ""};
            table.row(Stream.concat(Stream.of(cells.get(row)), Stream.of(right)).toArray(String[]::new));
        }
        return table;
    }
}
