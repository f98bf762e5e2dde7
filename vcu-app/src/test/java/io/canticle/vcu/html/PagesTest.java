package io.canticle.vcu.html;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
}
