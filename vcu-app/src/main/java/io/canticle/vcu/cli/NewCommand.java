package io.canticle.vcu.cli;

import static java.util.Objects.requireNonNull;

import io.canticle.car.support.UsageException;
import io.canticle.text.InputException;
import io.canticle.vcu.project.ExampleProject;
import io.canticle.vcu.project.NewProject;
import io.canticle.vcu.project.ProjectFiles;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code vcu new}. */
@Command(
        name = "new",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Writes a project for your own car, which drives on the simulator as it stands.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  vcu new my-car",
            "  vcu new my-car --inverter amk --bms own --java",
            "  vcu new my-car --example four-motors"
        })
final class NewCommand implements Callable<Integer> {
    private final Console console;

    @Parameters(paramLabel = "FOLDER", description = "A new or empty folder.")
    private Path folder = Path.of("");

    @Option(
            names = "--inverter",
            paramLabel = "KIND",
            description = "cascadia (the default), amk, bamocar, or dti, for any with a DBC.")
    private NewProject.InverterChoice inverter = NewProject.InverterChoice.CASCADIA;

    @Option(
            names = "--bms",
            paramLabel = "KIND",
            description = "orion (the default), own, for any with a DBC, or kclear.")
    private NewProject.BmsChoice bms = NewProject.BmsChoice.ORION;

    @Option(names = "--java", description = "Add a Maven project with one module, traction control, and its tests.")
    private boolean java;

    @Option(
            names = "--example",
            paramLabel = "NAME",
            description = "A whole car in place of those choices: one-motor or four-motors.")
    private @Nullable String example;

    @Spec
    private @Nullable CommandSpec spec;

    NewCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        if (example != null
                && requireNonNull(spec)
                                .commandLine()
                                .getParseResult()
                                .matchedOptions()
                                .size()
                        > 1) {
            throw new UsageException("--example writes a whole car, so leave out --inverter, --bms and --java");
        }
        ProjectFiles files =
                example != null ? ExampleProject.files(example) : new NewProject(inverter, bms, java).files();
        try {
            files.writeTo(folder);
        } catch (IOException e) {
            console.error("the project could not be written: " + new InputException(folder, e).getMessage());
            return Exit.HOST;
        }
        console.print("Wrote " + folder + ". In that folder, try:");
        if (files.hasJava()) {
            console.print("  mvn -q package");
        }
        console.print("  vcu run car.toml --inputs drive.csv");
        console.print("  vcu test rules");
        console.print("  vcu plan car.toml");
        return Exit.DONE;
    }
}
