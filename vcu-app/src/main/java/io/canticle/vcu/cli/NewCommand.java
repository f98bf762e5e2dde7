package io.canticle.vcu.cli;

import io.canticle.text.InputException;
import io.canticle.vcu.project.NewProject;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vcu new}. */
@Command(
        name = "new",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Writes a project for your own car, which drives on the simulator as it stands.",
        footerHeading = "%nExamples:%n",
        footer = {"  vcu new my-car", "  vcu new my-car --inverter amk --bms own --java"})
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

    NewCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        try {
            new NewProject(inverter, bms, java).writeTo(folder);
        } catch (IOException e) {
            console.error("the project could not be written: " + new InputException(folder, e).getMessage());
            return Exit.HOST;
        }
        console.print("Wrote " + folder + ". In that folder, try:");
        if (java) {
            console.print("  mvn -q package");
        }
        console.print("  vcu run car.toml --inputs drive.csv");
        console.print("  vcu test rules");
        console.print("  vcu plan car.toml");
        return Exit.DONE;
    }
}
