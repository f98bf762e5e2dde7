package io.canticle.vcu.report;

import com.google.gson.JsonObject;
import io.canticle.analysis.Slot;
import io.canticle.analysis.Workload;
import io.canticle.can.PortCounter;
import io.canticle.car.board.CycleMeter;
import io.canticle.car.board.DriveHistory;
import io.canticle.car.board.Spread;
import io.canticle.car.board.WireMeter;
import io.canticle.car.ports.SpiMeter;
import io.canticle.car.support.Names;
import io.canticle.scheduler.TaskStatistics;
import io.canticle.scheduler.TickStatistics;
import io.canticle.sync.SyncStatistics;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.JsonFile;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The timing report for a program. Fields may be added; none changes its meaning within a format version. */
public final class JsonReport {
    private static final int FORMAT = 1;

    private JsonReport() {}

    /** Writes the report, if a file is given. On failure, prints the reason and returns false. */
    public static boolean write(List<RunResult> results, long lostLogFrames, @Nullable Path file, Console console) {
        if (file == null) {
            return true;
        }
        JsonObject report = of(results.getFirst());
        report.add("other_boards", JsonFile.array(results.subList(1, results.size()), JsonReport::of));
        report.addProperty("log_frames_lost", lostLogFrames);
        return JsonFile.write(file, report, console);
    }

    private static JsonObject of(RunResult result) {
        TickStatistics ticks = result.ticks().statistics();
        RunResult.Pinned pinned = result.pinned();
        JsonObject report = new JsonObject();
        report.addProperty("format", FORMAT);
        report.addProperty("board", result.board());
        report.addProperty("virtual_time", pinned == null);
        report.add("wire", of(result.wire(), result.workload().tickNs()));
        report.add("entry_lateness_ns", of(result.ticks().entryLateness()));
        report.addProperty("duration_ns", result.elapsedNs());
        report.addProperty("period_us", result.ticks().periodUs());
        report.addProperty("ticks", ticks.ticks());
        report.addProperty("missed_ticks", ticks.missedTicks());
        JsonObject lateness = new JsonObject();
        lateness.addProperty("p50", ticks.latenessP50Ns());
        lateness.addProperty("p99", ticks.latenessP99Ns());
        lateness.addProperty("p999", ticks.latenessP999Ns());
        lateness.addProperty("max", ticks.latenessMaxNs());
        report.add("lateness_ns", lateness);
        OptionalInt cpu = pinned == null ? OptionalInt.empty() : pinned.status().pinnedCpu();
        report.addProperty("allocated_bytes", pinned == null ? null : pinned.allocatedBytes());
        report.addProperty("process_allocated_bytes", pinned == null ? null : pinned.processBytes());
        report.addProperty("pinned_cpu", cpu.isPresent() ? cpu.getAsInt() : null);
        report.addProperty("fifo", pinned != null && pinned.status().fifo());
        report.addProperty("memory_locked", pinned != null && pinned.status().memoryLocked());
        report.addProperty("collections", pinned == null ? null : pinned.collections());
        report.addProperty("launch_ms", pinned == null ? null : pinned.launchMs());
        report.addProperty("first_safe_frame_ms", pinned == null ? null : boxed(pinned.firstSafeFrameMs()));
        report.addProperty("uptime_ms", pinned == null ? null : pinned.uptimeMs());
        report.addProperty("cpu_share", pinned == null ? null : pinned.cpuShare());
        report.addProperty("resident_bytes", pinned == null ? null : pinned.residentBytes());
        report.addProperty("spin_ns", result.ticks().spinNs());
        JsonObject run = new JsonObject();
        run.addProperty("p50", result.ticks().medianRunNs());
        run.addProperty("max", result.ticks().longestRunNs());
        run.addProperty("max_of_first_100", result.ticks().longestOfFirstRunsNs());
        report.add("tick_run_ns", run);
        report.add("buses", JsonFile.array(result.buses(), JsonReport::of));
        report.add("sync", result.sync().map(JsonReport::of).orElse(null));
        report.addProperty("requests_ignored", result.ignoredRequests());
        report.addProperty("tripped", result.tripped());
        report.addProperty("reboots", result.reboots());
        report.add("faults", JsonFile.array(result.faults(), JsonReport::of));
        report.add("explained", JsonFile.array(result.drives().last(), JsonReport::of));
        report.add("drives", JsonFile.array(result.drives().atTheEnd(), JsonReport::of));
        report.add("tasks", JsonFile.array(result.tasks(), JsonReport::of));
        return report;
    }

    private static JsonObject of(WireMeter.Result wire, long tickNs) {
        JsonObject json = new JsonObject();
        json.addProperty("seen_on_the_bus", wire.seenOnTheBus());
        json.add("error_ns", of(wire.error()));
        json.add("inputs_to_torque_ns", of(wire.inputsToTorque()));
        json.add("frames", JsonFile.array(wire.frames(), timing -> of(timing, tickNs)));
        return json;
    }

    private static JsonObject of(WireMeter.Timing timing, long tickNs) {
        Workload.Frame frame = timing.frame();
        Slot slot = timing.slot();
        JsonObject json = new JsonObject();
        json.addProperty("bus", frame.bus());
        json.addProperty("name", frame.name());
        json.addProperty("id", frame.frame().id());
        json.addProperty("extended", frame.frame().isExtended());
        json.addProperty("period_us", frame.periodNs() / 1000);
        json.addProperty("slot_ns", slot == null ? null : frame.offset() * tickNs + slot.phaseNs());
        json.add("error_ns", of(timing.error()));
        return json;
    }

    private static JsonObject of(Spread spread) {
        JsonObject json = new JsonObject();
        json.addProperty("samples", spread.samples());
        json.addProperty("p50", spread.p50Ns());
        json.addProperty("p90", spread.p90Ns());
        json.addProperty("p99", spread.p99Ns());
        json.addProperty("p999", spread.p999Ns());
        json.addProperty("max", spread.maxNs());
        return json;
    }

    private static JsonObject of(RunResult.BusResult bus) {
        JsonObject json = new JsonObject();
        json.addProperty("name", bus.name());
        json.addProperty("simulated", bus.simulated());
        json.addProperty("bitrate", bus.rate().bitrate());
        json.addProperty(
                "data_bitrate",
                bus.rate().dataBitrate() == 0 ? null : bus.rate().dataBitrate());
        json.addProperty("load", bus.load());
        json.addProperty("spi_over_plan", bus.spi().map(SpiMeter.Result::ratio).orElse(null));
        json.addProperty("state", Names.key(bus.state()));
        json.addProperty("sent", bus.count(PortCounter.SENT));
        json.addProperty("received", bus.count(PortCounter.RECEIVED));
        json.addProperty("dropped", bus.dropped());
        JsonObject counters = new JsonObject();
        for (PortCounter counter : PortCounter.values()) {
            counters.addProperty(Names.key(counter), bus.count(counter));
        }
        json.add("counters", counters);
        json.add("messages", JsonFile.array(bus.cycles(), JsonReport::of));
        return json;
    }

    private static JsonObject of(CycleMeter.Measured cycle) {
        JsonObject json = new JsonObject();
        json.addProperty("name", cycle.name());
        json.addProperty("id", cycle.planned().frame().id());
        json.addProperty("extended", cycle.planned().frame().isExtended());
        json.addProperty("period_us", cycle.planned().periodNs() / 1000);
        json.addProperty("offset_us", cycle.offsetNs() / 1000);
        json.addProperty("frames", cycle.count());
        json.addProperty("shortest_gap_ns", boxed(cycle.shortestNs()));
        json.addProperty("longest_gap_ns", boxed(cycle.longestNs()));
        return json;
    }

    private static JsonObject of(SyncStatistics sync) {
        JsonObject json = new JsonObject();
        json.addProperty("state", Names.key(sync.state()));
        json.addProperty("offset_ns", sync.offsetNs());
        json.addProperty("drift_ppm", sync.driftPpm());
        json.addProperty("samples", sync.samples());
        json.addProperty("rejected", sync.rejected());
        json.addProperty("outliers", sync.outliers());
        json.addProperty("master_losses", sync.masterLosses());
        json.addProperty("time_changes", sync.timeChanges());
        json.addProperty("rival_frames", sync.rivalFrames());
        return json;
    }

    private static JsonObject of(DriveHistory.Explained report) {
        JsonObject json = new JsonObject();
        json.addProperty("time_ns", report.timeNs());
        json.addProperty("event", report.text());
        json.addProperty("cause", report.cause());
        return json;
    }

    private static JsonObject of(DriveHistory.Standing drive) {
        JsonObject json = new JsonObject();
        json.addProperty("name", drive.module());
        json.addProperty("state", drive.state());
        json.addProperty("waits_for", drive.waitsFor());
        return json;
    }

    private static JsonObject of(RunResult.Fault fault) {
        JsonObject json = new JsonObject();
        json.addProperty("cause", fault.text());
        json.addProperty("first_ns", fault.firstNs());
        json.addProperty("first_value", Double.isFinite(fault.firstValue()) ? fault.firstValue() : null);
        json.addProperty("count", fault.count());
        json.addProperty("first_tick_run_ns", fault.firstTickRunNs());
        return json;
    }

    private static JsonObject of(TaskStatistics task) {
        JsonObject json = new JsonObject();
        json.addProperty("name", task.name());
        json.addProperty("controller", task.controller() == TaskStatistics.BACKGROUND ? null : task.controller());
        json.addProperty("runs", task.runs());
        json.addProperty("skipped_runs", task.skippedRuns());
        json.addProperty("mean_run_ns", task.meanRunNs());
        json.addProperty("max_run_ns", task.maxRunNs());
        json.addProperty("mean_lateness_ns", task.meanLatenessNs());
        json.addProperty("max_lateness_ns", task.maxLatenessNs());
        json.addProperty("overruns", task.overruns());
        json.addProperty("failures", task.failures());
        return json;
    }

    private static @Nullable Long boxed(OptionalLong value) {
        return value.isPresent() ? value.getAsLong() : null;
    }
}
