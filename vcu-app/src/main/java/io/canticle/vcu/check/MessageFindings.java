package io.canticle.vcu.check;

import io.canticle.can.CanFrame;
import io.canticle.car.config.Kind;
import io.canticle.car.support.Units;
import io.canticle.dbc.DbcMessage;
import io.canticle.text.Text;
import io.canticle.vcu.check.CheckedBus.LoggedInterface;
import io.canticle.vcu.support.LoggedFrame;
import io.canticle.vcu.support.Table;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Judges each expected message's presence, content and timing, and finds the rates that the plan lacks. */
final class MessageFindings {
    /** A real Orion BMS spoils about one checksum in 10,000, so a fault in fewer frames than this is only a note. */
    private static final int FRAMES_PER_TOLERATED_FAULT = 1000;
    /** The plan's period is wrong if the log's differs from it by more than this share. */
    private static final double PERIOD_TOLERANCE = 0.2;

    final Table table = new Table("llllrrrrrl")
            .row("", "Bus", "Id", "Message", "Frames", "Bytes", "Period", "Longest gap", "Timeout", "Content");

    private final LogSorter traffic;
    private final Remarks remarks;
    private final boolean timed;
    /** Those whose lateness has been reported. Several messages can renew one. */
    private final Set<Renewals> judged = new HashSet<>();
    /** By the place where each goes. Where one setting serves several messages, it has the shortest period. */
    private final Map<String, Rate> rates = new LinkedHashMap<>();

    private record Rate(long periodNs, String setting) {}

    MessageFindings(LogSorter traffic, Remarks remarks) {
        this.traffic = traffic;
        this.remarks = remarks;
        timed = traffic.isTimed();
    }

    /** Takes all the messages of one module, and its silences and values. */
    void add(List<ExpectedMessage> messages, List<Renewals> renewals) {
        int failuresBefore = remarks.failures;
        List<ExpectedMessage> absent =
                messages.stream().filter(message -> message.logged() == null).toList();
        // Replies may be missing because nobody asked, but something must show that the device is there.
        List<ExpectedMessage> missed = absent.stream()
                .filter(message -> !message.isOptional() && (!message.isReply() || absent.size() == messages.size()))
                .toList();
        if (!missed.isEmpty()) {
            remarks.fail(absence(missed), whereElse(missed.getFirst()));
        }
        absent.stream()
                .filter(message -> !missed.contains(message))
                .collect(Collectors.groupingBy(MessageFindings::whyItMayBeAbsent, TreeMap::new, Collectors.toList()))
                .forEach((why, some) -> remarks.note(absence(some) + "; " + why));
        messages.forEach(message -> add(message, missed.contains(message)));
        boolean fails = messages.stream().noneMatch(message -> message.excused || message.isReply());
        boolean explained = remarks.failures > failuresBefore || absent.stream().anyMatch(message -> message.excused);
        for (Renewals silence : renewals.stream().filter(Renewals::isSilence).toList()) {
            if (silence.gaps.times == 0 && !explained) {
                remarks.add(fails, "nothing in the log counts as a sign of life, so " + silence.outcome());
            } else if (timed && silence.gaps.tooLong > 0 && judged.add(silence)) {
                remarks.add(fails, messages.getFirst().module.name() + ": " + lateness(silence));
            }
        }
    }

    private static String absence(List<ExpectedMessage> absent) {
        return absent.getFirst().module.name() + ": the log has no "
                + Remarks.some(absent.stream().map(one -> one.name() + " (" + one.id() + ")"));
    }

    private static String whyItMayBeAbsent(ExpectedMessage message) {
        if (message.excused) {
            return "--excuse allows that";
        }
        return message.isReply() ? "the device sends that only when it is asked" : "a car can be without that";
    }

    /** Looks for it on other interfaces, and with the other length of id. */
    private String whereElse(ExpectedMessage absent) {
        String bus = absent.bus.name;
        CanFrame wanted = absent.longest();
        for (LoggedInterface source : traffic.interfaces.values()) {
            String where = absent.id() + " is on the interface " + Text.quote(source.name);
            if (source.ids.containsKey(LoggedId.key(wanted))) {
                return where + "; correct the module's bus, or give --bus " + bus + "=" + source.name;
            } else if (source.ids.containsKey(LoggedFrame.key(wanted.id(), !wanted.isExtended()))) {
                return where + ", but as an id of " + (wanted.isExtended() ? 11 : 29) + " bits";
            }
        }
        return absent.bus.source == null
                ? "no interface of the log is the bus " + bus + "; log that bus too, or give --excuse " + bus
                : "see that the device is on and set to send this, with the id that the configuration gives";
    }

    private void add(ExpectedMessage message, boolean missed) {
        int failuresBefore = remarks.failures;
        LoggedId logged = message.logged();
        // The one to judge it by: one that was missed, then one that blocks, then the shortest.
        Renewals strictest = message.renewed.stream()
                .filter(one -> !one.setByTask)
                .min(Comparator.comparing((Renewals one) -> one.gaps.tooLong == 0)
                        .thenComparing(one -> !one.isSilence())
                        .thenComparingLong(one -> one.timeout.nanos()))
                .orElse(null);
        long describedNs = message.layout == null ? 0 : message.layout.timeout().toNanos();
        long timeoutNs = strictest == null ? describedNs : strictest.timeout.nanos();
        String content = logged == null ? "absent" : content(message, logged);
        long periodNs = 0;
        if (logged != null && timed) {
            // The frames of an id with several meanings come in bunches.
            periodNs = message.meanings.size() > 1 ? logged.gaps.meanNs() : logged.periodNs();
            timing(message, logged, strictest, timeoutNs);
            rate(message, logged, periodNs);
        }
        table.row(
                missed || remarks.failures > failuresBefore ? "FAIL" : logged == null ? "" : "ok",
                message.bus.name,
                message.id(),
                message.module.name() + ": " + message.name(),
                Units.count(logged == null ? 0 : logged.gaps.times),
                logged == null ? "-" : logged.lengths(),
                time(periodNs),
                time(logged != null && timed ? logged.gaps.longestNs : 0),
                time(timeoutNs),
                content);
    }

    private static String time(long nanos) {
        return nanos == 0 ? "-" : Units.time(nanos);
    }

    /** Returns the table's cell. */
    private String content(ExpectedMessage message, LoggedId logged) {
        int failuresBefore = remarks.failures;
        LayoutAdvice layout = message.layout == null ? null : new LayoutAdvice(message.layout, logged);
        int length = message.longest().length();
        List<String> advice = new ArrayList<>(layout == null ? List.of() : layout.misfits());
        if (logged.shortest != length || logged.longest != length) {
            advice.addFirst("its frames have " + logged.lengths() + " bytes, and the module expects " + length);
        }
        message.complaints.forEach((fault, complaint) -> {
            String text = fault.text() + ", in " + Units.count(complaint.frames) + " of "
                    + Units.count(message.handled, "frame") + " of " + message.id() + "; the first is "
                    + complaint.firstFrame + (timed ? " at " + Remarks.seconds(complaint.firstNs) : "");
            if (!complaint.isInterlock) {
                boolean often = complaint.frames * FRAMES_PER_TOLERATED_FAULT > message.handled;
                remarks.add(often, text, advice.toArray(String[]::new));
                advice.clear();
            } else if (complaint.frames + 1 >= message.handled && !message.isOptional()) {
                // All frames but one are enough, since a counter's first frame is not believed.
                remarks.fail(text, "the car would never drive; mend the device, or how the configuration reads it");
            } else {
                remarks.note(text);
            }
        });
        if (logged.longest > length && remarks.failures == failuresBefore) {
            remarks.note(message.title() + " has up to " + logged.longest + " bytes, and not " + length);
        }
        if (logged.hasFd && !message.longest().isFd() && message.bus.isFd) {
            remarks.fail(message.title() + " comes as CAN FD, and the module takes only classic frames");
        }
        if (remarks.failures > failuresBefore) {
            return "wrong";
        }
        return layout != null ? layout.checks() + " ok" : message.handled > 0 ? "accepted" : "not read";
    }

    private void timing(ExpectedMessage message, LoggedId logged, @Nullable Renewals strictest, long timeoutNs) {
        boolean mustKeepTime = !message.isOptional() && !message.isReply();
        if (mustKeepTime && logged.gaps.count == 0 && message.plannedNs() + timeoutNs > 0) {
            remarks.fail(message.title() + " never comes twice in a row, so it has no period", "take a longer log");
            return;
        }
        if (mustKeepTime && logged.firstAfterNs > Math.max(Gaps.EDGE_NS, 2 * logged.periodNs())) {
            remarks.note(message.title() + " first comes " + Units.time(logged.firstAfterNs) + " into the log");
        }
        if (strictest == null && timeoutNs > 0 && logged.gaps.longestNs > timeoutNs) {
            remarks.add(mustKeepTime, message.title() + " passes its timeout; " + longestGap(logged.gaps));
        }
        if (strictest != null && strictest.gaps.tooLong > 0 && judged.add(strictest)) {
            long periodNs = strictest.gaps.times < logged.gaps.times / 2 ? strictest.gaps.meanNs() : logged.periodNs();
            boolean slow = 2 * periodNs > timeoutNs;
            // A reply that is always slow was asked for seldom. One that is quick, and then stops, has a fault.
            boolean fails = !message.isOptional() && !(message.isReply() && slow);
            String tooSlow = "it comes every " + Units.time(periodNs) + "; send it more often, or raise the timeout";
            remarks.add(fails, message.title() + ": " + lateness(strictest), slow ? tooSlow : why(logged, strictest));
        }
    }

    private static String why(LoggedId logged, Renewals late) {
        if (logged.gaps.longestNs <= late.gaps.limitNs) {
            return "frames of that id did come meanwhile, but the module did not count them";
        }
        double lost = logged.shareLost();
        return (lost == 0 ? "" : "the log lacks " + Units.percent(lost) + " of these frames; ")
                + "see whether the device or the logger lost them";
    }

    private static String lateness(Renewals late) {
        return Units.count(late.gaps.tooLong, "gap") + " too long for the timeout of "
                + Units.time(late.timeout.nanos()) + ", after which " + late.outcome() + "; " + longestGap(late.gaps);
    }

    private static String longestGap(Gaps gaps) {
        return "the longest gap is " + Units.time(gaps.longestNs) + ", from " + Remarks.seconds(gaps.longestFromNs);
    }

    private void rate(ExpectedMessage message, LoggedId logged, long realNs) {
        long plannedNs = message.plannedNs();
        boolean agrees = Math.abs(realNs - plannedNs) <= PERIOD_TOLERANCE * (double) plannedNs;
        // A logger that loses frames makes the period look longer than it is.
        if (realNs == 0 || agrees || message.isReply() || (plannedNs > 0 && logged.shareLost() > 0)) {
            return;
        }
        if (plannedNs > 0) {
            remarks.note(message.title() + " comes every " + time(realNs) + ", and the plan takes " + time(plannedNs));
        }
        String period = "period = " + Text.quote(Units.time(realNs));
        String module = "modules." + message.module.name();
        DbcMessage described = message.layout == null ? null : message.layout.message();
        if (message.hasKind(kind -> kind.hasStatusPeriod(message.name()))) {
            put("[" + module + "]", realNs, "status_" + period);
        } else if (message.hasKind(Kind.SIGNALS::equals)) {
            put("[[" + module + ".receive]] of " + message.name(), realNs, period);
        } else if (message.hasKind(Kind.BMS::equals) && described != null && described.cycleUs() == 0) {
            put("[" + module + "]", realNs, period);
        } else if (described != null) {
            String id = Integer.toUnsignedString(described.id() | (described.isExtended() ? Integer.MIN_VALUE : 0));
            long ms = Math.max(Math.round(realNs / 1e6), 1);
            put("the DBC, for " + message.title(), realNs, "BA_ \"GenMsgCycleTime\" BO_ " + id + " " + ms + ";");
        } else if (plannedNs == 0) {
            // The plan wants the least gap, but a logger can give two frames one time.
            String least = time(logged.gaps.shortestNs > 0 ? logged.gaps.shortestNs : realNs)
                    .replace(" ", "");
            put("vcu plan, for " + message.title(), realNs, "--min-gap " + message.id() + "=" + least);
        }
    }

    private void put(String place, long periodNs, String setting) {
        rates.merge(place, new Rate(periodNs, setting), BinaryOperator.minBy(Comparator.comparingLong(Rate::periodNs)));
    }

    Table rates() {
        Table settings = new Table("ll").row("Rate for the plan", "Where it goes");
        rates.forEach((place, rate) -> settings.row(rate.setting, place));
        return settings;
    }
}
