package io.canticle.vcu.cli;

import static io.canticle.vcu.ManualPage.ROOT;
import static io.canticle.vcu.ManualPage.find;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.ManualPage;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** The manual's links, commands and keys are those that exist. */
class ManualTest {
    @TempDir
    Path folder;

    private static boolean exists(Path from, String link) {
        String[] parts = link.split("#", 2);
        Path file = parts[0].isEmpty() ? from : from.resolveSibling(parts[0]);
        return Files.exists(file)
                && (parts.length == 1
                        || ManualPage.named(file.toString()).anchors().contains(parts[1]));
    }

    private static String textIn(String... folders) throws IOException {
        StringBuilder text = new StringBuilder();
        for (String name : folders) {
            try (Stream<Path> files = Files.walk(ROOT.resolve(name))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    text.append(Files.readString(file));
                }
            }
        }
        return text.toString();
    }

    private static CommandLine program() {
        PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
        return Main.commands(new Console(nowhere, nowhere, false), _ -> {}, new BenchCommand());
    }

    @Test
    void everyLinkLeadsToAPageAndItsHeading() throws IOException {
        assertThat(ManualPage.all().stream()
                        .flatMap(page -> find("]\\(([^)]*)\\)", page.text()).stream()
                                .filter(link -> !exists(page.file(), link))
                                .map(link -> page + ": " + link)))
                .isEmpty();
    }

    @Test
    void theReadmeListsEveryPage() throws IOException {
        List<String> listed =
                find("]\\(([^)#]*)\\)", ManualPage.named("README.md").text());
        assertThat(ManualPage.all().stream().skip(1).map(ManualPage::toString).filter(page -> !listed.contains(page)))
                .isEmpty();
    }

    @Test
    void everyPageThatTheProductNamesExists() throws IOException {
        String sources =
                textIn("scheduler/src/main", "car/src/main", "vcu-app/src/main", "vcu-app/examples", "dist/src");
        assertThat(find("(docs/[\\w/-]+\\.md(#[\\w-]+)?)", sources))
                .isNotEmpty()
                .filteredOn(link -> !exists(ROOT.resolve("README.md"), link))
                .isEmpty();
    }

    @Test
    void everyKeyIsInTheReference() throws IOException {
        String readers = "text|texts|integer|integers|quantity|quantities|duration|flag|choice|number|table|tables|has";
        List<String> keys = find(
                "(?:ettings(?:\\(\\))?|table)\\s*\\.(?:" + readers + ")\\(\\s*\"([a-z_\\d]+)\"[,)]",
                textIn("car/src/main/java", "scheduler/src/main/java/io/canticle/module"));
        List<String> known = find("(\\w+)", String.join(" ", find("`+([^`]+)`+", textIn("docs/reference"))));
        assertThat(keys)
                .hasSizeGreaterThan(100)
                .filteredOn(key -> !known.contains(key))
                .isEmpty();
    }

    @Test
    void everyCommandHasTheOptionsThatItIsGiven() throws IOException {
        CommandLine program = program();
        List<String> wrong = new ArrayList<>();
        for (ManualPage page : ManualPage.all()) {
            for (String line : find("(?m)(?:^ *|`|sudo |\\| |\\./|/bin/)(vcu [a-z][^`\n)\\]]*)", page.text())) {
                List<String> words = ManualPage.arguments(line);
                CommandLine command = program.getSubcommands().get(words.getFirst());
                if (command == null
                        || words.stream()
                                .anyMatch(word -> word.startsWith("--")
                                        && command.getCommandSpec().findOption(word) == null)) {
                    wrong.add(page + ": " + line);
                }
            }
        }
        assertThat(wrong).isEmpty();
    }

    @Test
    void everyOptionIsInTheManual() throws IOException {
        List<String> known = find("(--[a-z-]+)", textIn("docs/guides", "docs/reference"));
        assertThat(program().getSubcommands().values().stream()
                        .filter(command ->
                                !command.getCommandSpec().usageMessage().hidden())
                        .flatMap(command -> command.getCommandSpec().options().stream())
                        .filter(option -> !option.hidden() && !known.contains(option.longestName()))
                        .map(CommandLine.Model.OptionSpec::longestName))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                shutdown_gpio = 6  | ''                        | guides/wiring.md#buttons-and-the-shutdown-circuit
                button_gpio = 4    | button_gpio = -4          | reference/configuration.md#modulesname
                tasks_per_bus = 16 | tasks_per_buss = 1        | reference/configuration.md
                [adc]              | [simulation]\\nx = 1\\n[adc] | reference/scenarios.md
                [board]            | [board]\\ntick = "250 us" | guides/planning.md
                """)
    void aMessageNamesItsPage(String line, String mistake, String page) throws IOException {
        Vcu.run("new", folder).assertStatus(0);
        Path car = folder.resolve("car.toml");
        Files.writeString(car, Files.readString(car).replace(line, mistake.translateEscapes()));
        assertThat(Vcu.run("plan", car).err()).contains(" (docs/" + page + ")\n");
    }
}
