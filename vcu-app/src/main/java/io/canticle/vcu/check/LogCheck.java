package io.canticle.vcu.check;

import io.canticle.car.board.StuckWatch;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.car.messages.DbcReceiver;
import io.canticle.car.support.Units;
import io.canticle.car.support.UsageException;
import io.canticle.text.Text;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.LoggedFrame;
import io.canticle.vcu.support.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** {@code vcu check}: gives a log to a configuration's modules, and says whether the two agree. */
public final class LogCheck implements AutoCloseable {
    private static final int MAX_WARNINGS = 10;
    /** A device may send nonsense as it powers up, so fewer numbers than one in this many are only a note. */
    private static final int NUMBERS_PER_TOLERATED_ONE = 100;

    private static final long STRAY_NS = 500_000_000;

    private final BoardConfig config;
    private final Console console;
    private final ListeningBoard board;
    private final LogSorter traffic;
    private final List<BatteryFindings> batteries = new ArrayList<>();
    private final Remarks remarks = new Remarks();
    private long unreadable;
    private boolean endsUnreadable;
    private long strays;

    /** {@code interfaces} has those that the user has named, by their buses' names. */
    public LogCheck(BoardConfig config, Map<String, String> interfaces, Console console) {
        this.config = config;
        this.console = console;
        List<String> buses = config.buses.stream().map(BusConfig::name).toList();
        for (String bus : interfaces.keySet()) {
            if (!buses.contains(bus)) {
                throw new UsageException("--bus: the configuration has no bus " + Text.quote(bus) + "; it has "
                        + String.join(", ", buses));
            }
        }
        board = new ListeningBoard(config);
        traffic = new LogSorter(board, interfaces);
        board.renewals.forEach((module, renewals) -> renewals.stream()
                .filter(one -> one.name().equals(module.name() + ".high_voltage"))
                .forEach(highVoltage -> batteries.add(new BatteryFindings(board, module, highVoltage))));
    }

    /** Lets the messages of this bus, module, name or id be absent or late. */
    public void excuse(String name) {
        List<ExpectedMessage> meant = board.messages.stream()
                .filter(message -> List.of(message.bus.name, message.module.name(), message.name())
                                .contains(name)
                        || name.replaceFirst("^0[xX]", "").equalsIgnoreCase(message.id()))
                .toList();
        if (meant.isEmpty() && board.buses.stream().noneMatch(bus -> bus.name.equals(name))) {
            throw new UsageException(
                    "--excuse: name a bus, a module that receives, or a message or id that one expects; "
                            + Text.quote(name) + " is none of these");
        }
        meant.forEach(message -> message.excused = true);
    }

    /** Reads the log while {@code goOn} holds, prints the report, and returns the exit status. */
    public int run(String file, FrameSource log, BooleanSupplier goOn) throws IOException {
        try (StuckWatch stuck = new StuckWatch(console::error)) {
            stuck.watch(board.board);
            read(log, goOn);
            traffic.finish();
        }

        if (strays > 0) {
            remarks.note("the log has " + Units.count(strays, "frame")
                    + " with a time far from both its neighbours', which is taken for the logger's mistake");
        }
        // A logger that loses power leaves half a line at the end.
        boolean damaged = unreadable > (endsUnreadable ? 1 : 0);
        if (unreadable > 0) {
            remarks.add(
                    damaged,
                    (damaged ? Units.count(unreadable, "line") : "the last line") + " of the log could not be read");
        }
        if (traffic.frames == 0) {
            remarks.fail("the log has no frames", "check the logger's interface and bit rate, and that the car is on");
        } else {
            report(file);
        }
        remarks.print(console);
        console.print(
                remarks.failures == 0
                        ? "PASS: " + file + " agrees with " + config.source.file() + ", with "
                                + Units.count(remarks.notes, "note")
                        : "FAIL: " + file + " does not agree with " + config.source.file() + ", on "
                                + Units.count(remarks.failures, "point"));
        return damaged ? Exit.INPUT : remarks.failures == 0 ? Exit.DONE : Exit.FAILED;
    }

    /**
     * Holds each frame back until the next is known, to mend a lone time that is far from both its neighbours'. A
     * logger that reads seconds and milliseconds one after the other writes such times, and they would look like gaps.
     */
    private void read(FrameSource log, BooleanSupplier goOn) throws IOException {
        LoggedFrame held = new LoggedFrame();
        LoggedFrame next = new LoggedFrame();
        long beforeNs = -1;
        boolean more = next(log, held);
        while (more) {
            more = goOn.getAsBoolean() && next(log, next);
            boolean between = more && held.bus.equals(next.bus) && beforeNs >= 0 && next.timeNs >= beforeNs;
            if (between && held.timeNs >= 0 && Math.max(beforeNs - held.timeNs, held.timeNs - next.timeNs) > STRAY_NS) {
                held.timeNs = beforeNs;
                strays++;
            }
            traffic.add(held);
            beforeNs = held.bus.equals(next.bus) ? held.timeNs : -1;
            LoggedFrame free = held;
            held = next;
            next = free;
        }
    }

    private boolean next(FrameSource log, LoggedFrame frame) throws IOException {
        while (true) {
            try {
                boolean found = log.next(frame);
                endsUnreadable &= !found;
                return found;
            } catch (FrameSource.BadFrame e) {
                endsUnreadable = true;
                if (unreadable++ < MAX_WARNINGS) {
                    console.warn(String.valueOf(e.getMessage()));
                }
            }
        }
    }

    private void report(String file) {
        Table buses = traffic.report(remarks);
        MessageFindings messages = new MessageFindings(traffic, remarks);
        Table values = new Table("ll").row("Value", "Range");
        board.renewals.forEach((module, renewals) -> {
            List<ExpectedMessage> own = board.messagesOf(module.name());
            messages.add(own, renewals);
            // The other built-in modules also have values that only their tasks set.
            boolean all = module.module() instanceof DbcReceiver && own.stream().anyMatch(one -> one.logged() != null);
            renewals.stream()
                    .filter(one -> !one.isSilence() && (all || one.gaps.times > 0))
                    .forEach(value -> judge(value, module.isCritical(), values));
        });
        batteries.forEach(battery -> battery.report(remarks));
        board.board.failures().forEach(remarks::fail);
        if (board.messages.isEmpty()) {
            remarks.note("no module of this configuration expects a message");
        } else if (remarks.failures == 0 && board.messages.stream().allMatch(message -> message.logged() == null)) {
            remarks.fail("the log has no message that a module expects, so nothing was checked");
        }
        console.print(file + ": " + Units.count(traffic.frames, "frame")
                + (traffic.isTimed() ? " in " + Units.time(traffic.spanNs) : ""));
        console.print("");
        for (Table table : List.of(buses, messages.table, values, messages.rates())) {
            if (table.rows().size() > 1) {
                table.print(console);
                console.print("");
            }
        }
    }

    private void judge(Renewals value, boolean critical, Table table) {
        boolean needsLine = batteries.stream().anyMatch(one -> one.needsLine && one.highVoltage.equals(value));
        table.row(value.name(), needsLine ? "depends on an input line, which a log does not have" : value.range());
        if (value.unbelievable > 0) {
            remarks.add(
                    critical && value.unbelievable * NUMBERS_PER_TOLERATED_ONE > value.known,
                    value.name() + " reads " + value.range() + ", which is not believable: "
                            + Units.count(value.unbelievable) + " of " + Units.count(value.known, "reading")
                            + " lie outside " + Remarks.range(value.least, value.most, value.unit()),
                    "check the sensor, and the signal's byte order, sign and scale");
        }
    }

    @Override
    public void close() {
        board.close();
    }
}
