package io.canticle.car.search;

import static java.util.Objects.requireNonNull;

import io.canticle.car.safety.Findings;
import io.canticle.car.safety.Rule;
import io.canticle.module.RuleBook;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Runs random episodes on one car under the safety monitor, and keeps a short trial for each rule that is broken. */
public final class FaultSearch {
    /** Shrinking one failure stops after this many runs. */
    private static final int MOST_TRIES = 60;

    /** For each rule that was the first to be broken in some episode. */
    public final Map<Rule, Trial> failures = new EnumMap<>(Rule.class);

    private final SearchedCar car;
    private final long seed;
    private Findings last = new Findings(RuleBook.NONE);
    private int episodes;
    private long faults;
    private long simulatedMs;
    private int tries;

    public FaultSearch(SearchedCar car, long seed) {
        this.car = car;
        this.seed = seed;
    }

    /** Runs one more episode. Returns the rule that it broke, if no earlier episode did. */
    public Optional<Rule> next() {
        Episode episode = RandomEpisode.of(car, seed, episodes++);
        Trial trial = episode.toTrial(car.inputs, car.columns);
        last = trial.run(car.boards);
        faults += episode.notes.size();
        simulatedMs += trial.lengthMs();
        Optional<Rule> found = last.broken.keySet().stream().findFirst().filter(rule -> !failures.containsKey(rule));
        found.ifPresent(rule -> failures.put(rule, shrink(cut(trial, rule, last), rule)));
        return found;
    }

    private static Trial cut(Trial trial, Rule rule, Findings findings) {
        return trial.until((int) Math.min(requireNonNull(findings.broken.get(rule)) + 10, trial.lengthMs()));
    }

    /** Leaves out each fault, and then ever shorter runs of rows, wherever the rule is still broken without them. */
    private Trial shrink(Trial failing, Rule rule) {
        tries = 0;
        Trial trial = failing;
        for (Injected fault : failing.faults()) {
            List<Injected> others = trial.faults().stream()
                    .filter(other -> !other.equals(fault))
                    .toList();
            trial = ifFailing(new Trial(trial.columns(), trial.rows(), others, trial.lengthMs()), rule)
                    .orElse(trial);
        }
        for (int span = trial.rows().size(); span > 0; span /= 2) {
            for (int end = trial.rows().size();
                    end > 0;
                    end = Math.min(end - span, trial.rows().size())) {
                List<Trial.Row> rows = new ArrayList<>(trial.rows());
                rows.subList(Math.max(end - span, 0), end).clear();
                trial = ifFailing(new Trial(trial.columns(), rows, trial.faults(), trial.lengthMs()), rule)
                        .orElse(trial);
            }
        }
        return trial;
    }

    private Optional<Trial> ifFailing(Trial trial, Rule rule) {
        if (++tries > MOST_TRIES) {
            return Optional.empty();
        }
        Findings findings = trial.run(car.boards);
        return findings.broken.containsKey(rule) ? Optional.of(cut(trial, rule, findings)) : Optional.empty();
    }

    /** Those of the last episode. What cannot be judged is the same in all. */
    public Findings findings() {
        return last;
    }

    public int episodes() {
        return episodes;
    }

    public long faults() {
        return faults;
    }

    public long simulatedMs() {
        return simulatedMs;
    }
}
