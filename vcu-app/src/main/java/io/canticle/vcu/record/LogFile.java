package io.canticle.vcu.record;

import io.canticle.can.CandumpLog;
import io.canticle.can.FrameListener;
import io.canticle.can.LineFormat;
import io.canticle.car.board.OpenBus;
import io.canticle.car.support.Units;
import io.canticle.sim.SimulatedBus;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.OutputFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** The file of {@code --log}, if there is one. */
public final class LogFile implements AutoCloseable {
    private final @Nullable Path file;
    private final boolean virtualTime;
    private @Nullable CandumpLog log;
    private boolean begun;

    public LogFile(@Nullable Path file, boolean virtualTime) {
        this.file = file;
        this.virtualTime = virtualTime;
    }

    /** Listens to every simulated bus, and to those of these that are real. */
    public void open(Map<String, SimulatedBus> wires, List<OpenBus> buses, Console console) {
        if (file == null) {
            return;
        }
        if (file.toString().matches("(?is).*\\.(gz|blf|trc|csv|mf4|mcap)")) {
            console.warn(file + " is written as a plain candump log; the only other format is ASC, for a name in .asc");
        }
        OutputStream out = OutputFiles.openForRun(file, console);
        CandumpLog opened =
                virtualTime ? CandumpLog.direct(out, formatOf(file)) : CandumpLog.inBackground(out, formatOf(file));
        log = opened;
        wires.forEach((name, wire) -> wire.monitor(listener(opened, name)));
        buses.stream().filter(bus -> bus.wire() == null).forEach(bus -> bus.monitor(listener(opened, bus.name())));
    }

    static LineFormat formatOf(@Nullable Path file) {
        return String.valueOf(file).toLowerCase(Locale.ROOT).endsWith(".asc") ? LineFormat.ASC : LineFormat.CANDUMP;
    }

    private FrameListener listener(CandumpLog opened, String bus) {
        FrameListener lines = opened.bus(bus);
        return frame -> {
            if (begun) {
                lines.onFrame(frame);
            }
        };
    }

    /**
     * On the loop's thread: frames are logged from now on. Virtual time is logged from 0, and real time as Unix time
     * that a step of the wall clock does not move.
     */
    public void begin(NanoClock clock) {
        if (log != null) {
            log.alignTime(clock.nanoTime(), virtualTime ? 0 : ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()));
        }
        begun = true;
    }

    public long lostFrames() {
        return log == null ? 0 : log.lostFrames();
    }

    /** Says what went wrong, if anything, and returns whether the log is whole. */
    public boolean check(Console console) {
        if (log == null || (log.lostFrames() == 0 && log.failure().isEmpty())) {
            return true;
        }
        String cause = log.failure().map(IOException::getMessage).orElse("the disk did not keep up");
        console.error(file + ": up to " + Units.count(log.lostFrames(), "frame") + " missing from the log: " + cause);
        return false;
    }

    @Override
    public void close() {
        if (log != null) {
            log.close();
        }
    }
}
