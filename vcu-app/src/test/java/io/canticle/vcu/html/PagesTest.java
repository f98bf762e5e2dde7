package io.canticle.vcu.html;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.testing.CarRun;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PagesTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"run", "plan"})
    void aPageStandsAloneAndUsersTextStaysText(String command) throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        Path config = Files.writeString(
                folder.resolve("<img src=x>&.toml"),
                Examples.read("car.toml").replaceFirst("(?m)^name = .*", "name = \"<img src=x>&\""));
        Path page = folder.resolve("out.html");
        (command.equals("run")
                        ? Vcu.run("run", config, "--virtual-time", "--html", page)
                        : Vcu.run("plan", config, "--html", page))
                .assertStatus(0);
        assertThat(Files.readString(page))
                .contains("&lt;img src=x&gt;&amp;", "<svg", "datalogger")
                .doesNotContain("<img", "<script", "<link", "url(", "NaN");
    }

    @ParameterizedTest
    @ValueSource(strings = {"run", "plan"})
    void aDbcsNamesSteerNeitherThePageNorTheTerminal(String command) throws IOException {
        Path dbc = Files.writeString(folder.resolve("x\u001B.dbc"), """
                BO_ 1 "</text><b>\u001B[2J\u009B\u202E": 8 N
                BA_DEF_DEF_ "GenMsgCycleTime" 10;
                """);
        Path page = folder.resolve("out.html");
        Vcu vcu = command.equals("run")
                ? Vcu.run("run", "--dbc", dbc, "--virtual-time", "--duration", "1s", "--html", page)
                : Vcu.run("plan", "--dbc", dbc, "--html", page);
        assertThat(vcu.assertStatus(0).out()).contains("</text><b>\\u001B[2J\\u009B\\u202E");
        assertThat(Files.readString(page))
                .contains("&lt;/text&gt;&lt;b&gt;\\u001B")
                .doesNotContain("<b>");
        assertThat(vcu.out() + vcu.err() + Files.readString(page)).doesNotContain("\u001B", "\u009B", "\u202E");
    }

    @Test
    void aLongLabelIsNotCutInsideACharacter() {
        assertThat(Svg.shorten("\uD83D\uDE97".repeat(5), 4)).isEqualTo("\uD83D\uDE97".repeat(3) + "\u2026");
    }

    @Test
    void aFaultThatComesAgainIsMarkedAndCountedAgain() throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        Path config = Files.writeString(
                folder.resolve("car.toml"),
                Examples.read("car.toml")
                        + CarRun.toToml("at=6 s,for=1 s,kind=silent,target=inverter")
                        + CarRun.toToml("at=9 s,for=1 s,kind=silent,target=inverter"));
        Vcu.run("run", config, "--virtual-time", "--html", folder.resolve("out.html"));
        assertThat(Files.readString(folder.resolve("out.html")))
                .contains("2 faults in 10 s")
                .containsPattern("(?s)6\\.\\d\\d s.{1,40}inverter: silent.*9\\.\\d\\d s.{1,40}inverter: silent");
    }

    @ParameterizedTest
    @ValueSource(strings = {"run", "plan"})
    void allThatIsOfABoardStandsUnderItsNameAndAllShareTheirAxes(String command) throws IOException {
        for (String file : List.of("car.dbc", "dash.toml")) {
            Files.writeString(folder.resolve(file), Examples.read(file));
        }
        Files.writeString(
                folder.resolve("rear.toml"),
                Examples.read("rear.toml")
                        + CarRun.toToml("at=3 s,for=1 s,kind=reboot")
                        + CarRun.toToml("at=7 s,kind=throw,target=drive"));
        Files.writeString(
                folder.resolve("front.toml"),
                Examples.read("front.toml").replace("[buses.vehicle]", "[buses.vehicle]\nwindow = ['5 ms', '7 ms']"));
        Path page = folder.resolve("out.html");
        Stream<Object> boards = Stream.of("front", "rear", "dash").map(name -> folder.resolve(name + ".toml"));
        Vcu.run(Stream.of(
                        Stream.of(command),
                        boards,
                        Stream.of("--html", page),
                        command.equals("run") ? Stream.of("--virtual-time", "--duration", "8s") : Stream.of())
                .flatMap(part -> part)
                .toArray());

        String html = Files.readString(page);
        List<String> parts = List.of(html.split("<h2>Board ", -1));
        assertThat(parts).hasSize(4);
        assertThat(parts.getFirst()).doesNotContain("<svg", "<h3", "<p>");
        assertThat(parts.subList(1, 4)).allMatch(part -> part.contains("Bus load"));
        assertThat(matches(html, ">([^<]*) after a tick")).hasSize(1);
        assertThat(matches(html, "(?s)The ticks on which.*?\"end\">([^<]*)")).hasSize(1);
        if (command.equals("run")) {
            assertThat(parts)
                    .filteredOn(part -> part.contains("drive threw"))
                    .singleElement()
                    .asString()
                    .startsWith("rear");
            assertThat(matches(html, "x=\"406\"[^>]*>([^<]*)")).containsExactly("8 s");
        }
    }

    private static Set<String> matches(String text, String regex) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .collect(Collectors.toSet());
    }
}
