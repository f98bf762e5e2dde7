package io.canticle.car.safety;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.module.RuleBook;
import io.canticle.text.Quantities;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Runs random episodes under the safety monitor, for an hour of simulated time on each example car by default. For a
 * day, give {@code -Dsearch=24h}, and for other episodes {@code -Dsearch.seed=2}. To see the events of one, give {@code
 * -Dsearch.episode=N -Dsearch.trace=true}.
 */
@Tag("full")
class FaultSearchTest {
    private final Map<String, Integer> kinds = new TreeMap<>();
    private final Map<String, Integer> states = new TreeMap<>();
    private final Findings all = new Findings(RuleBook.NONE);
    private final List<String> failures = new ArrayList<>();
    private long simulatedMs;
    private long torqueMs;
    private long chargingMs;

    @ParameterizedTest
    @EnumSource(names = {"BAMOCAR", "CASCADIA", "AMK"})
    @Timeout(value = 3, unit = TimeUnit.HOURS)
    void noEpisodeBreaksARuleAndTheCarAlwaysDrivesAgainAfterwards(Model model) {
        long seed = Long.getLong("search.seed", 1);
        if (Integer.getInteger("search.episode") != null) {
            run(model, seed, Integer.getInteger("search.episode"));
            assertThat(failures).isEmpty();
            return;
        }
        long wantedMs = Quantities.duration(System.getProperty("search", "1h")).toMillis();
        int episodes = 0;
        while (simulatedMs < wantedMs && failures.size() < 20) {
            run(model, seed, episodes++);
        }
        print(model, seed, episodes);

        assertThat(failures).isEmpty();
        assertThat(states).containsKeys("booting", "off", "precharge", "buzzer", "drive", "charging");
        assertThat(states.containsKey("waiting")).isEqualTo(model == Model.BAMOCAR);
        assertThat(kinds).as("kinds of fault").hasSizeGreaterThanOrEqualTo(model == Model.BAMOCAR ? 20 : 18);
        assertThat(chargingMs).isPositive();
    }

    /** Found in longer searches. */
    @ParameterizedTest
    @CsvSource({"BAMOCAR, 245", "BAMOCAR, 904", "CASCADIA, 2074"})
    void theseEpisodesBreakNoRule(Model model, int episode) {
        run(model, 1, episode);
        assertThat(failures).isEmpty();
    }

    private void run(Model model, long seed, int number) {
        ExampleEpisode episode = ExampleEpisode.random(model, seed, number);
        EpisodeRun run = new EpisodeRun(episode, _ -> {});
        boolean drives = run.run();
        if (!drives || !run.findings.broken.isEmpty()) {
            failures.add("episode %d of %s: %s%s after %s%n"
                    .formatted(
                            number,
                            episode.mainBoard(),
                            run.findings.broken,
                            drives ? "" : ", and no torque at the end",
                            episode));
        }
        if (run.missesPerSlowModule > 3) {
            failures.add("episode %d: a slow module went on after %s%n".formatted(number, episode));
        }
        episode.plan.notes.forEach(note -> kinds.merge(note.kind(), 1, Integer::sum));
        run.struckIn.forEach(state -> states.merge(state, 1, Integer::sum));
        run.findings.worstMs.forEach((rule, worst) -> all.note(rule, worst[0], worst[1]));
        simulatedMs += episode.plan.lengthMs();
        torqueMs += run.torqueMs;
        chargingMs += run.chargingMs;
    }

    private void print(Model model, long seed, int episodes) {
        System.out.printf(
                "Simulated, %s.toml, seed %d: %d episodes in %d s, %d faults," + " %d s of torque, %d s of charging%n",
                model.example,
                seed,
                episodes,
                simulatedMs / 1000,
                kinds.values().stream().mapToInt(count -> count).sum(),
                torqueMs / 1000,
                chargingMs / 1000);
        System.out.println("Faults: " + kinds + "\nStruck in: " + states);
        failures.forEach(System.out::print);
        all.worstMs.forEach((rule, worst) -> System.out.printf(
                "%s: %d ms at worst, and %d ms with the time that its path was down%n", rule, worst[0], worst[1]));
    }
}
