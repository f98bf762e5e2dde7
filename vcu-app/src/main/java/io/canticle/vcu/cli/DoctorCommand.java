package io.canticle.vcu.cli;

import io.canticle.vcu.doctor.Doctor;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** {@code vcu doctor}. */
@Command(
        name = "doctor",
        description = "Checks this board's real-time settings and devices, and changes nothing.",
        footerHeading = "%nExamples:%n",
        footer = "  vcu doctor")
record DoctorCommand(Console console) implements Callable<Integer> {
    @Override
    public Integer call() {
        Doctor.run(console);
        return Exit.DONE;
    }
}
