package io.canticle.vcu.cli;

import com.google.gson.JsonObject;
import io.canticle.car.board.BoardOutline;
import io.canticle.car.board.BoardPlan;
import io.canticle.car.board.BoardPlans;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.SyncConfig;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.sim.ModuleCheck;
import io.canticle.car.support.UsageException;
import io.canticle.text.Quantities;
import io.canticle.vcu.plan.PlanPage;
import io.canticle.vcu.plan.PlanReport;
import io.canticle.vcu.report.PlanFindings;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.JsonFile;
import io.canticle.vcu.support.OutputFiles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code vcu plan}. */
@Command(
        name = "plan",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Says, before anything runs, whether every frame will meet its deadline.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  vcu plan",
            "  vcu plan car.toml --min-gap relays=100ms",
            "  vcu plan --dbc car.dbc --node VCU --bitrate 250k --json plan.json"
        })
final class PlanCommand implements Callable<Integer> {
    private final Console console;

    @Mixin
    private final BoardOptions boards = new BoardOptions();

    @Option(
            names = "--lateness",
            paramLabel = "TIME",
            converter = Converters.Time.class,
            description = "The most that a tick is late. Default: 100us.")
    private Duration lateness = BoardPlans.DEFAULT_LATENESS;

    @Option(
            names = "--min-gap",
            paramLabel = "FRAME=TIME",
            description = "The least time between frames of a name or id that has no known rate; * is all.")
    private Map<String, String> gaps = new LinkedHashMap<>();

    @Option(
            names = "--excuse",
            paramLabel = "FRAME",
            description = "Let another node's frame of this name or id be late; * is all.")
    private List<String> excused = new ArrayList<>();

    @Option(names = "--all", description = "List every frame, not only the tightest.")
    private boolean all;

    @Option(names = "--json", paramLabel = "FILE", description = "Write the plan as JSON too.")
    private @Nullable Path json;

    @Option(names = "--html", paramLabel = "FILE", description = "Write the plan as a page too.")
    private @Nullable Path html;

    PlanCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        List<BoardConfig> configs = boards.read(console, false, SyncConfig.Overrides.NONE);
        List<BoardOutline> outlines = BoardCheck.of(configs);
        configs.forEach(config -> config.source.warnings().forEach(console::warn));
        BoardPlans gathered = new BoardPlans(outlines);
        OutputFiles.prepare(
                configs.stream()
                        .flatMap(config -> config.source.paths().stream())
                        .toList(),
                json,
                html);
        gaps.forEach((frame, gap) -> gathered.setMinimumGap(frame, time(gap)));
        excused.forEach(gathered::excuse);
        List<BoardPlan> plans = gathered.plan(lateness);
        for (int i = 0; i < plans.size(); i++) {
            if (i > 0) {
                console.print("");
            }
            PlanReport.print(plans.get(i), all, console);
            PlanFindings.notes(plans.get(i)).forEach(console::warn);
            PlanFindings.of(plans.get(i)).forEach(console::error);
        }

        ModuleCheck.rehearse(configs, console::error, true).forEach(console::warn);
        boolean fits = plans.stream().allMatch(BoardPlan::fits);
        JsonObject report = PlanReport.toJson(plans.getFirst());
        report.addProperty("schedulable", fits);
        report.add("other_boards", JsonFile.array(plans.subList(1, plans.size()), PlanReport::toJson));
        boolean written = json == null || JsonFile.write(json, report, console);
        written &= html == null || PlanPage.of(plans).write(html, console);
        return !written ? Exit.HOST : fits ? Exit.DONE : Exit.FAILED;
    }

    private static Duration time(String text) {
        try {
            return Quantities.duration(text);
        } catch (IllegalArgumentException e) {
            throw new UsageException("--min-gap: " + e.getMessage());
        }
    }
}
