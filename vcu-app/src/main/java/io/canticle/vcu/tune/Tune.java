package io.canticle.vcu.tune;

import io.canticle.car.support.Units;
import io.canticle.realtime.KernelFiles;
import io.canticle.vcu.machine.KernelSetting;
import io.canticle.vcu.machine.KernelSettings;
import io.canticle.vcu.machine.KernelWriter;
import io.canticle.vcu.report.BootChecks;
import io.canticle.vcu.report.Finding;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.Table;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives the kernel's settings the values that real time needs, and says what only a boot file can do. */
public record Tune(KernelFiles kernel, KernelWriter writer, Console console) {
    private static final int CAP_SYS_NICE = 23;

    /** Returns the exit status. A setting that is refused does not keep the others from being made. */
    public int run(boolean dryRun) {
        List<KernelSetting> settings = KernelSettings.read(kernel);
        List<KernelSetting> wrong =
                settings.stream().filter(setting -> !setting.isRight()).toList();
        if (!dryRun && !wrong.isEmpty() && !kernel.hasCapability(CAP_SYS_NICE)) {
            console.error("only root can change the kernel's settings; use sudo, or --dry-run to see them");
            return Exit.HOST;
        }
        Map<String, String> refusals = dryRun ? Map.of() : change(wrong);
        Table table = new Table("lll");
        for (KernelSetting setting : settings) {
            String refusal = refusals.get(setting.subject());
            String step = setting.present() + " -> " + setting.wanted();
            if (setting.isRight()) {
                table.row("ok", setting.subject(), setting.present());
            } else if (refusal != null) {
                table.row("FAIL", setting.subject(), step + ": " + refusal);
            } else {
                table.row(dryRun ? "would set" : "set", setting.subject(), step);
            }
        }
        table.print(console);
        if (settings.isEmpty()) {
            console.print("Nothing to set: this machine has no frequency scaling and no SPI.");
        }
        printBootFiles();
        if (!refusals.isEmpty()) {
            console.error("the kernel refused " + Units.count(refusals.size(), "setting"));
        }
        return refusals.isEmpty() ? Exit.DONE : Exit.HOST;
    }

    /** Returns the reason for each setting that did not take, by its subject. */
    private Map<String, String> change(List<KernelSetting> wrong) {
        Map<String, String> refusals = new HashMap<>();
        for (KernelSetting setting : wrong) {
            try {
                setting.change().make(writer);
            } catch (IOException e) {
                refusals.put(setting.subject(), String.valueOf(e.getMessage()));
            }
        }
        for (KernelSetting after : KernelSettings.read(kernel)) {
            if (!after.isRight()
                    && wrong.stream().anyMatch(setting -> setting.subject().equals(after.subject()))) {
                refusals.putIfAbsent(after.subject(), "it reads back as " + after.present());
            }
        }
        return refusals;
    }

    private void printBootFiles() {
        List<Finding> left = new BootChecks(kernel)
                .all().stream().filter(finding -> !finding.remedy().isEmpty()).toList();
        if (!left.isEmpty()) {
            console.print("");
            console.print("Only a boot file can change these, at the next boot:");
            Finding.table(left).print(console);
        }
    }
}
