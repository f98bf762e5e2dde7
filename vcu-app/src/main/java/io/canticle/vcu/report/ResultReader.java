package io.canticle.vcu.report;

import io.canticle.can.PortCounter;
import io.canticle.can.PortState;
import io.canticle.can.QueuedPort;
import io.canticle.car.board.Board;
import io.canticle.car.board.Boot;
import io.canticle.car.board.OpenBus;
import io.canticle.car.board.Spread;
import io.canticle.car.board.TickHistory;
import io.canticle.car.controls.PedalBox;
import io.canticle.car.ports.SpiMeter;
import io.canticle.driver.socketcan.AcknowledgementReports;
import io.canticle.module.Event;
import io.canticle.module.ModuleHost;
import io.canticle.scheduler.Scheduler;
import io.canticle.vcu.html.TimeChart;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes a {@link RunResult} from a board in two steps. Construct it after the run but before the board is closed, since
 * closing changes the buses' states. Call {@link #read()} after closing, since closing counts unsent frames and modules
 * may throw then.
 */
public final class ResultReader {
    private final Board board;
    private final long elapsedNs;
    private final RunResult.@Nullable Pinned pinned;
    private final List<PortState> states;
    private final List<Double> loads;

    public ResultReader(Board board, long elapsedNs, RunResult.@Nullable Pinned pinned) {
        this.board = board;
        this.elapsedNs = elapsedNs;
        this.pinned = pinned;
        states = board.boot().buses().stream().map(bus -> bus.port().state()).toList();
        loads = board.boot().buses().stream().map(bus -> load(bus, elapsedNs)).toList();
    }

    private static double load(OpenBus bus, long elapsedNs) {
        return Math.min((double) bus.busyNs() / Math.max(elapsedNs, 1), 1);
    }

    public long elapsedNs() {
        return elapsedNs;
    }

    public RunResult read() {
        Boot boot = board.boot();
        ModuleHost host = boot.host();
        return new RunResult(
                board.config.name,
                board.config.source.file(),
                elapsedNs,
                board.reboots(),
                pinned,
                board.wireMeter.result(),
                host.modules().stream().anyMatch(hosted -> hosted.module() instanceof PedalBox),
                ticks(boot.scheduler(), boot.history()),
                IntStream.range(0, states.size()).mapToObj(this::bus).toList(),
                Optional.ofNullable(boot.network().coordinator())
                        .map(coordinator -> coordinator.sync().statistics()),
                boot.network().ignoredRequests(),
                board.hardware().deviceFramesDropped(),
                host.isStarted(),
                host.hasFailed(),
                board.failures(),
                host.events().stream()
                        .filter(event -> event.isFault() && event.count() > 0)
                        .sorted(Comparator.comparingLong(Event::firstNs))
                        .map(event -> new RunResult.Fault(
                                event.text(),
                                event.firstNs(),
                                event.count(),
                                boot.history().firstRunNs(event),
                                event.firstValue()))
                        .toList(),
                boot.drives().result(),
                List.copyOf(boot.scheduler().taskStatistics()),
                host.workload());
    }

    private static RunResult.Ticks ticks(Scheduler scheduler, TickHistory history) {
        return new RunResult.Ticks(
                scheduler.statistics(),
                Spread.of(history.entryLatenessNs, history.worstNs),
                scheduler.getPeriodUs(),
                scheduler.spinThresholdNs(),
                history.runNs.getValueAtPercentile(50),
                history.runNs.getMaxValue(),
                history.longestOfFirstNs,
                LongStream.of(TimeChart.sample(scheduler.ticks(), history.entryLatenessNs::getValueAtPercentile))
                        .boxed()
                        .toList(),
                history.ticksPerBucket,
                LongStream.of(history.worstLatenessNs()).boxed().toList());
    }

    private RunResult.BusResult bus(int index) {
        OpenBus bus = board.boot().buses().get(index);
        return new RunResult.BusResult(
                bus.name(),
                bus.wire() != null,
                bus.rate(),
                states.get(index),
                bus.port() instanceof QueuedPort port ? port.problem() : "",
                handlesFrames(bus.name()),
                bus.port() instanceof QueuedPort port && port.wasAbsentAtFirst()
                        ? new RunResult.Absence(port.hasJoined(), port.droppedWhileAbsent())
                        : null,
                bus.port() instanceof AcknowledgementReports port
                        ? new RunResult.Unacknowledged(port.missedAcknowledgements(), port.isUnacknowledged())
                        : RunResult.Unacknowledged.NEVER,
                loads.get(index),
                Arrays.stream(PortCounter.values())
                        .collect(Collectors.toUnmodifiableMap(
                                counter -> counter, bus.port().counters()::get)),
                bus.meter().cycles(),
                Optional.ofNullable(bus.spi()).flatMap(SpiMeter::result));
    }

    private boolean handlesFrames(String bus) {
        return board.config.usesForItself(bus)
                || board.boot().host().workload().frames().stream()
                        .anyMatch(frame -> frame.bus().equals(bus) && !frame.isOwn());
    }
}
