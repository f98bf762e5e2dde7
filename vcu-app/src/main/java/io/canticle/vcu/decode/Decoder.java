package io.canticle.vcu.decode;

import io.canticle.car.support.Units;
import io.canticle.dbc.DbcMessage;
import io.canticle.text.Text;
import io.canticle.vcu.formats.BusDbcs;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.LoggedFrame;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the message of each frame in a log, in constant memory, and accounts for those that have none. */
public final class Decoder {
    private static final int MAX_WARNINGS = 10;
    private static final int MOST_BUSES = 32;
    private static final int FRAMES_PER_FLUSH = 4096;

    private final BusDbcs dbcs;
    private final @Nullable String onlyBus;
    private final List<Output> outputs;
    private final Console console;
    private String firstUnknown = "";
    private String firstOtherBus = "";
    private long decoded;
    private long unknown;
    private long other;
    private long onOtherBuses;
    private long malformed;
    private final Set<String> buses = new LinkedHashSet<>();

    public Decoder(BusDbcs dbcs, @Nullable String onlyBus, List<Output> outputs, Console console) {
        this.dbcs = dbcs;
        this.onlyBus = onlyBus;
        this.outputs = outputs;
        this.console = console;
    }

    /** Frames that cannot be read are reported and skipped, and make the exit status 2. */
    public int decode(String file, FrameSource log) throws IOException {
        try {
            readAll(log);
        } finally {
            outputs.forEach(Output::flush);
        }
        List<String> unused = buses.isEmpty() || buses.size() == MOST_BUSES ? List.of() : dbcs.busesNotAmong(buses);
        unused.forEach(cause -> console.warn(file + ": " + cause));
        if (unused.isEmpty() && decoded == 0 && (malformed == 0 || unknown + other > 0)) {
            console.warn(file + ": " + whyNothing());
        }
        console.note(Units.count(decoded, "frame") + " decoded, " + Units.count(unknown) + " not in the DBC, "
                + Units.count(other) + " remote, error, XL or on other buses"
                + (malformed == 0 ? "" : "; " + Units.count(malformed, "line") + " could not be read"));
        return malformed == 0 ? Exit.DONE : Exit.INPUT;
    }

    private void readAll(FrameSource log) throws IOException {
        LoggedFrame frame = new LoggedFrame();
        // It flushes when input runs dry, so a pipe gets each line at once, while a file is written in large pieces.
        for (long read = 1; (!log.mayWait() && read % FRAMES_PER_FLUSH != 0) || flush(); read++) {
            try {
                if (!log.next(frame)) {
                    break;
                }
                decode(frame);
            } catch (FrameSource.BadFrame e) {
                if (malformed++ < MAX_WARNINGS) {
                    console.warn(String.valueOf(e.getMessage()));
                }
            }
        }
    }

    /** Returns whether any output still works. */
    private boolean flush() {
        boolean any = false;
        for (Output output : outputs) {
            any |= output.flush();
        }
        return any;
    }

    private String whyNothing() {
        if (unknown > 0) {
            return "no frame has an id that " + dbcs.files() + " defines; the first has " + firstUnknown;
        }
        if (other == 0) {
            return "the log has no frames";
        }
        return onlyBus != null && onOtherBuses == other
                ? "no frame is on the bus " + Text.quote(onlyBus) + "; the first is on " + Text.quote(firstOtherBus)
                : "the log has no data frames" + (onlyBus == null ? "" : " on the bus " + Text.quote(onlyBus));
    }

    private void decode(LoggedFrame frame) {
        if (dbcs.namesBuses() && buses.size() < MOST_BUSES) {
            buses.add(frame.bus);
        }
        boolean elsewhere = onlyBus != null && !onlyBus.equals(frame.bus);
        if (elsewhere && onOtherBuses++ == 0) {
            firstOtherBus = frame.bus;
        }
        if (elsewhere || !frame.hasData()) {
            other++;
            return;
        }
        DbcMessage message = dbcs.find(frame.bus, frame.key());
        if (message == null) {
            if (unknown++ == 0) {
                firstUnknown = Units.id(frame.id, frame.extended);
            }
            return;
        }
        decoded++;
        for (Output output : outputs) {
            output.write(frame, message);
        }
    }
}
