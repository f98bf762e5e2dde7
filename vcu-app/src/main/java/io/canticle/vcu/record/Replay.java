package io.canticle.vcu.record;

import static java.util.Objects.requireNonNull;

import io.canticle.can.CanFrame;
import io.canticle.can.CandumpLog;
import io.canticle.can.FrameListener;
import io.canticle.car.board.StuckWatch;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.support.Units;
import io.canticle.module.Tap;
import io.canticle.text.InputException;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.OutputFiles;
import io.canticle.vcu.support.Table;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs modules on a recording's inputs, as a stream, and compares what they do with what was recorded. */
public final class Replay {
    private static final int MAX_PER_STEP = 100_000;

    private final Console console;
    private final Format format = new Format();
    private final List<ReplayBoard.Output> expected = new ArrayList<>();
    private final Map<String, FrameListener> logged = new HashMap<>();
    private Format.@Nullable Entry step;
    private @Nullable Long lastNumbered;
    private long tick = -1;
    private long ticks;
    private long missed;
    private long frames;
    private long differing;
    private List<Correction> corrections = List.of();

    /** Frames that a correction has added since the recording was made. They are not compared. */
    private long added;

    public Replay(Console console) {
        this.console = console;
    }

    /** Returns the exit status. With no other configuration, the recording's own is used. */
    public int run(Path file, @Nullable ConfigText other, @Nullable Path logFile) {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            return run(file, in, other, logFile);
        } catch (IOException e) {
            throw new InputException(file, e);
        }
    }

    int run(Path file, InputStream in, @Nullable ConfigText other, @Nullable Path logFile) throws IOException {
        Header.Contents header = Header.read(file.toString(), in);
        BoardConfig recorded = recorded(file, header.config());
        BoardConfig config = other == null ? recorded : new BoardConfig(other, true);
        corrections = Correction.since(header.version(), config);
        try (ReplayBoard board = new ReplayBoard(recorded, config, header.tunables(), console::warn);
                StuckWatch stuck = new StuckWatch(console::error)) {
            stuck.watch(board.board);
            OutputFiles.prepare(
                    Stream.concat(Stream.of(file), config.source.paths().stream())
                            .toList(),
                    logFile);
            CandumpLog log = CandumpLog.direct(
                    logFile == null ? OutputStream.nullOutputStream() : OutputFiles.open(logFile),
                    LogFile.formatOf(logFile));
            int status;
            try (log) {
                config.buses.forEach(bus -> logged.put(bus.name(), log.bus(bus.name())));
                status = conclude(file, board, replay(in, board), holdsMore(in));
            }
            log.failure().ifPresent(failure -> console.error(logFile + ": " + failure.getMessage()));
            return log.failure().isPresent() ? Exit.HOST : status;
        }
    }

    static BoardConfig recorded(Path file, ConfigText copy) {
        try {
            return new BoardConfig(copy, false);
        } catch (InputException e) {
            throw new InputException(file.toString(), "in its copy of " + e.getMessage());
        }
    }

    /** Returns the record that ended it, or null if there was none. */
    private Format.@Nullable Entry replay(InputStream in, ReplayBoard board) throws IOException {
        while (true) {
            Format.Entry entry = format.read(in);
            int kind = entry != null && isPossible(entry, board) ? entry.kind() : 0;
            switch (kind) {
                case Tap.ANALOG,
                        Tap.INPUT,
                        Tap.BUS,
                        Tap.STALL,
                        Tap.RECEIVED,
                        Tap.NUMBER,
                        Tap.TOO_SLOW,
                        Tap.TORQUE_HELD -> board.feed(requireNonNull(entry));
                case Tap.SENT, Tap.OUTPUT -> expected.add(board.expected(requireNonNull(entry)));
                case Tap.START,
                        Tap.TICK,
                        Tap.INSTRUCTION,
                        Tap.FAILURE,
                        Tap.STOP,
                        Tap.RENUMBER,
                        Tap.TUNE,
                        Tap.STALL_IN_TICK,
                        Tap.STATUS_THREW -> {
                    finishStep(board, true);
                    step = entry;
                }
                default -> {
                    finishStep(board, kind == Format.END);
                    return entry;
                }
            }
        }
    }

    /** Whether a run could have written this record. A correct CRC does not prove that. */
    private boolean isPossible(Format.Entry entry, ReplayBoard board) {
        if (entry.kind() == Tap.TUNE || entry.kind() == Tap.NUMBER) {
            return board.isPossibleChange(entry);
        }
        if (entry.kind() == Tap.RENUMBER) {
            return lastNumbered != null
                    && board.isWithinTime(lastNumbered + entry.index())
                    && board.isWithinTime(Math.abs(entry.value()));
        }
        if (entry.kind() != Tap.START && entry.kind() != Tap.TICK) {
            return expected.size() < MAX_PER_STEP || entry.kind() == Format.END || entry.kind() == Format.GAP;
        }
        boolean inOrder =
                entry.kind() == Tap.START ? lastNumbered == null : lastNumbered != null && entry.value() > lastNumbered;
        lastNumbered = entry.value();
        return inOrder && board.isWithinTime(entry.value());
    }

    /** Inputs come before outputs, so a step that was cut short can be compared as far as its outputs go. */
    private void finishStep(ReplayBoard board, boolean whole) {
        if (step == null || (!whole && expected.isEmpty())) {
            return;
        }
        if (step.kind() == Tap.TICK || step.kind() == Tap.START) {
            missed += step.kind() == Tap.TICK ? step.value() - tick - 1 : 0;
            ticks += step.kind() == Tap.TICK ? 1 : 0;
            tick = step.value();
        }
        List<ReplayBoard.Output> actual = new ArrayList<>();
        for (ReplayBoard.Output output : board.act(step)) {
            CanFrame frame = output.frame();
            if (frame != null) {
                requireNonNull(logged.get(output.bus())).onFrame(frame.timestampNs(board.nowNs()));
            }
            if (frame != null
                    && isAdded(frame)
                    && !expected.stream().anyMatch(was -> was.text().equals(output.text()))) {
                added++;
            } else {
                frames += frame == null ? 0 : 1;
                actual.add(output);
            }
        }
        for (int i = 0; i < (whole ? Math.max(actual.size(), expected.size()) : expected.size()); i++) {
            String was = i < expected.size() ? expected.get(i).text() : "nothing";
            String now = i < actual.size() ? actual.get(i).text() : "nothing";
            if (!was.equals(now)) {
                if (differing++ == 0) {
                    console.print(String.format(
                            Locale.ROOT, "First difference at tick %d (%.3f s)", tick, board.nowNs() / 1e9));
                    new Table("ll")
                            .row("  recorded", was)
                            .row("  replayed", now)
                            .print(console);
                }
                break;
            }
        }
        expected.clear();
    }

    private boolean isAdded(CanFrame frame) {
        return corrections.stream().anyMatch(correction -> correction.added(frame));
    }

    private void tellOfCorrections(ReplayBoard board) {
        for (Correction correction : corrections) {
            if (correction.onlyAdds() && added > 0) {
                console.print("Not compared: " + Units.count(added, "frame")
                        + " that a correction has added since this was recorded: " + correction.text);
            } else if (differing > 0 && correction.mayExplain(board.host())) {
                console.print("A correction has changed the frames since this was recorded: " + correction.text);
            }
        }
    }

    /** Whether any non-zero byte follows. A loss of power can leave zeros at the end of a file. */
    static boolean holdsMore(InputStream in) throws IOException {
        int next = in.read();
        while (next == 0) {
            next = in.read();
        }
        return next > 0;
    }

    private int conclude(Path file, ReplayBoard board, Format.@Nullable Entry last, boolean moreFollows) {
        console.print(file + ": " + (differing == 0 ? "identical" : "different in " + Units.count(differing, "tick"))
                + ", over " + Units.count(ticks, "tick") + " (" + Units.count(missed) + " more were missed) and "
                + Units.count(frames, "frame"));
        tellOfCorrections(board);
        if (last != null && last.kind() == Format.GAP) {
            console.error("the recording has a gap of " + Units.count(last.value(), "record") + " after tick " + tick
                    + ", so the replay ends there");
            return Exit.FAILED;
        }
        if (last != null && last.kind() == Format.END && moreFollows) {
            console.warn("more follows the end of the recording, and was not replayed");
        }
        if (last == null ? moreFollows : last.kind() != Format.END) {
            console.error("the recording is damaged after tick " + tick + ", so the replay ends there");
            return Exit.FAILED;
        }
        if (last == null) {
            console.warn("the recording was cut short after tick " + tick
                    + ", and was replayed up to its last whole record");
        }
        return differing == 0 ? Exit.DONE : Exit.FAILED;
    }
}
