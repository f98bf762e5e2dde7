package io.canticle.vcu.cli;

import static io.canticle.vcu.ManualPage.ROOT;
import static io.canticle.vcu.ManualPage.find;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.ManualPage;
import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs what the manual tells a user to type in a checkout, and to write in a project. */
@Tag("full")
class ManualCommandsTest {
    @TempDir
    Path folder;

    /** Those that need a running car, or take minutes, have tests of their own. */
    private static List<String> commands(ManualPage page) {
        return find("(?m)^    \\./(vcu (?!bench|set|run --watch).*)", page.text());
    }

    static Stream<ManualPage> pages() throws IOException {
        return ManualPage.all().stream().filter(page -> !commands(page).isEmpty());
    }

    @ParameterizedTest
    @MethodSource("pages")
    void aPagesCommandsSucceedInTheirOrder(ManualPage page) {
        for (String command : commands(page)) {
            List<String> words = new ArrayList<>(ManualPage.arguments(command));
            if (words.getFirst().equals("run") && !words.contains("--virtual-time")) {
                words.add("--virtual-time");
            }
            Vcu.run(words.stream().map(this::placed).toArray()).assertStatus(0);
        }
    }

    private Object placed(String word) {
        if (word.startsWith("vcu-app/")) {
            return ROOT.resolve(word);
        }
        return word.matches("\\w+\\.[a-z]+") ? folder.resolve(word) : word;
    }

    static List<String> recipes() {
        return ManualPage.named("docs/guides/wiring.md").blocks("toml");
    }

    @ParameterizedTest(name = "recipe {index}")
    @MethodSource("recipes")
    void aRecipeDrawsNoWarningAndKeepsTheRules(String recipe) throws IOException {
        Vcu.run("new", folder).assertStatus(0);
        Files.copy(ROOT.resolve("vcu-app/examples/cockpit.dbc"), folder.resolve("cockpit.dbc"));
        Path car = folder.resolve("car.toml");
        String config = Files.readString(car);
        for (String table : recipe.split("(?m)^(?=\\[)", -1)) {
            config = added(config, table);
        }
        Files.writeString(car, config);
        assertThat(Vcu.run("plan", car).assertStatus(0).err()).isEmpty();
        Vcu.run("test", folder.resolve("rules")).assertStatus(0);
    }

    /** A key takes the place of the one with its name, and a value that of its pin or channel. */
    private static String added(String config, String table) {
        String header = table.lines().findFirst().orElseThrow();
        Matcher old = Pattern.compile("(?s)\n" + Pattern.quote(header) + "\n(.*?\n)\n")
                .matcher(config);
        if (header.startsWith("[[") || !old.find()) {
            return config + "\n" + table;
        }
        String kept = old.group(1);
        for (String key : find("(?m)^(\\w+) =", table)) {
            kept = kept.replaceAll(
                    "(?m)^" + key.replace("_value", "_(gpio|channel)") + " = (\\[\n[\\s\\S]*?^]|.*)\n", "");
        }
        return config.substring(0, old.start() + 1) + table.strip() + "\n" + kept + config.substring(old.end(1));
    }

    @Test
    void theTestingGuidesScenarioHolds() throws IOException {
        for (String name : List.of("car.toml", "car.dbc", "drive.csv")) {
            Files.copy(ROOT.resolve("vcu-app/examples").resolve(name), folder.resolve(name));
        }
        String scenario =
                ManualPage.named("docs/guides/testing.md").blocks("toml").getFirst();
        Vcu.run("test", Files.writeString(folder.resolve("scenario.toml"), scenario))
                .assertStatus(0);
    }
}
