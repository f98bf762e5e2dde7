package io.canticle.inspect;

import io.canticle.module.Callback;
import io.canticle.module.Calls;
import io.canticle.module.HostedModule;
import io.canticle.module.ModuleHost;
import io.canticle.realtime.Preloader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the callbacks that make garbage, block or take far more processor time than planned, in one run in virtual
 * time. It changes nothing that the run does. For the thread that does the run.
 */
public final class Inspection {
    private static final Preloader LIBRARY = new Preloader("io.canticle", "org.agrona");

    /** The classes that a module's class names, which have then been loaded as the car loads them. */
    private static final ClassValue<Preloader> PRELOADED = new ClassValue<>() {
        @Override
        protected Preloader computeValue(Class<?> type) {
            return new Preloader().loadWithOwnClasses(type);
        }
    };

    private final Examination.Probe probe;
    private final Map<String, Examination> examinations = new LinkedHashMap<>();
    private final @Nullable Inspection earlier;

    private Inspection(boolean repeatable, boolean traces, @Nullable Inspection earlier) {
        probe = new Examination.Probe(repeatable, traces);
        this.earlier = earlier;
    }

    /** For a run that cannot be repeated, by this class. All that it names is loaded first. */
    public static Inspection once(Class<?> runner) {
        synchronized (LIBRARY) {
            LIBRARY.load(runner);
        }
        QuickCompiler.keepTheJdk();
        return new Inspection(false, true, null);
    }

    /** For a run that can. Its findings come from {@link #findingsAfter}. */
    public static Inspection repeatable() {
        return new Inspection(true, false, null);
    }

    /** Before the host runs. A board that reboots gives each of its hosts with the same prefix. */
    public void watch(ModuleHost host, String prefix, Predicate<HostedModule> inspected) {
        host.modules().stream()
                .filter(inspected)
                .map(hosted -> PRELOADED.get(hosted.module().getClass().getNestHost()))
                .forEach(preloader -> QuickCompiler.keep(preloader.loaded()));
        CarState state = new CarState(host);
        List<Callback> callbacks = host.calls().all();
        @Nullable Examination[] byIndex = new Examination[callbacks.size()];
        for (Callback callback : callbacks) {
            if (inspected.test(callback.module())) {
                Examination examination = examinations.computeIfAbsent(
                        prefix + callback.index(),
                        key -> new Examination(
                                new Subject(prefix + callback.name(), callback, state),
                                probe,
                                earlier == null ? null : earlier.examinations.get(key)));
                examination.subject.state = state;
                byIndex[callback.index()] = examination;
            }
        }
        host.calls().observe(new Calls.Observer() {
            @Override
            public void before(Callback callback) {
                Examination examination = byIndex[callback.index()];
                if (examination != null) {
                    examination.before();
                }
            }

            @Override
            public void after(Callback callback, long tookNs, boolean threw) {
                Examination examination = byIndex[callback.index()];
                if (examination != null) {
                    examination.after(threw);
                }
            }
        });
        resume();
    }

    /** Call it when the run goes on after its thread may have waited for something else. */
    public void resume() {
        probe.restart();
    }

    /** Whether a repeat should go on. */
    public boolean wantsMore() {
        return examinations.values().stream().anyMatch(Examination::wantsMore);
    }

    /**
     * Has the run repeated if anything is suspect, and returns what came again.
     *
     * @param repeat does the same run with new modules under the given inspection, for as long as that wants more
     * @param withPlaces whether to repeat it once more under the flight recorder, to find the lines of code
     */
    public List<String> findingsAfter(Consumer<Inspection> repeat, boolean withPlaces) {
        if (examinations.values().stream().noneMatch(Examination::isSuspect)) {
            return List.of();
        }
        Inspection second = new Inspection(true, false, this);
        repeat.accept(second);
        if (withPlaces && second.examinations.values().stream().anyMatch(Examination::hasPlaceToFind)) {
            repeat.accept(new Inspection(true, true, second));
        }
        return second.findings();
    }

    /** One sentence for each. */
    public List<String> findings() {
        List<String> found = new ArrayList<>();
        examinations.values().forEach(examination -> examination.addFindings(found));
        return found;
    }
}
