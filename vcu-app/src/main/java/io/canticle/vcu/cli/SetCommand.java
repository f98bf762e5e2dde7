package io.canticle.vcu.cli;

import io.canticle.car.support.UsageException;
import io.canticle.text.Text;
import io.canticle.vcu.feed.CarFinder;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.watch.LiveSettings;
import io.canticle.vcu.watch.RefusedException;
import io.canticle.vcu.watch.TuningSession;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vcu set}. */
@Command(
        name = "set",
        description = "Changes a setting of a running VCU until it restarts, or lists those that can change.",
        footerHeading = "%nExamples:%n",
        footer = {"  vcu set", "  vcu set pedals.torque_map 0,10,30,60,100", "  vcu set --toml"})
final class SetCommand implements Callable<Integer> {
    private final Console console;

    @Parameters(index = "0", arity = "0..1", paramLabel = "NAME", description = "Such as pedals.filter.")
    private @Nullable String name;

    @Parameters(index = "1..*", paramLabel = "VALUE", description = "Such as 30ms, or a curve's numbers.")
    private List<String> value = new ArrayList<>();

    @Option(names = "--pid", paramLabel = "PID", description = "Needed only if several are running.")
    private @Nullable Long pid;

    @Option(names = "--toml", description = "Print the changed settings, for the configuration.")
    private boolean toml;

    SetCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        if (name != null && value.isEmpty()) {
            throw new UsageException("give " + Text.quote(name) + " a value too; vcu set alone lists the present ones");
        }
        try (TuningSession session = new TuningSession(new CarFinder(pid).require())) {
            LiveSettings tuning = session.tuning();
            if (name != null) {
                console.note(tuning.change(name, String.join(" ", value)));
            }
            if (toml) {
                tuning.toml().lines().forEach(console::print);
            } else if (name == null) {
                tuning.table().print(console);
            }
        } catch (RefusedException e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        }
        return Exit.DONE;
    }
}
