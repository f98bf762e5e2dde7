package io.canticle.vcu;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One run that reads a file of each kind gives the same outputs, however they were saved and in any locale. */
class SavedFormsTest {
    private static final String LOG = "(5.0) büs 123#0102\n  (5.25)  bms  00000456   [2]  03 04\n";
    private static final String CSV = """
            time_s,apps1_pct,apps2_pct,brake_pct,start_button,Straße
            0,0,0,0,0,
            0.25,12.5,12.5,40,1,naß
            """;
    private static final List<String> OUTPUTS = List.of("out.log", "out.json", "out.html", "plan.json", "plan.html");

    @TempDir
    Path folder;

    private List<String> results(String charset, UnaryOperator<String> edit) throws IOException {
        Map<String, String> files = Map.of(
                "car.toml",
                Examples.read("car.toml").replace("\"car\"", "\"Käfer-II\""),
                "car.dbc",
                Examples.read("car.dbc").replace("\"rpm\"", "\"°/s\""),
                "in.csv",
                CSV,
                "in.log",
                LOG);
        for (Map.Entry<String, String> file : files.entrySet()) {
            Files.writeString(folder.resolve(file.getKey()), edit.apply(file.getValue()), Charset.forName(charset));
        }
        List<String> results = new ArrayList<>(List.of(
                vcu("run car.toml --virtual-time --duration 500ms --inputs in.csv --play in.log --log out.log"
                        + " --json out.json --html out.html --record out.rec --overwrite"),
                vcu("plan car.toml --json plan.json --html plan.html"),
                vcu("decode --dbc car.dbc out.log"),
                vcu("decode --dbc car.dbc out.log --json -"),
                vcu("decode --dbc car.dbc in.log --bus none"),
                vcu("replay out.rec")));
        for (String output : OUTPUTS) {
            results.add(Files.readString(folder.resolve(output)));
        }
        assertThat(String.join("", results)).contains("Käfer-II", "°/s", "büs", "bms 00000456#0304", "= 12.");
        return results;
    }

    private String vcu(String command) {
        Vcu vcu = Vcu.run(Stream.of(command.split(" "))
                        .map(word -> word.contains(".") ? folder.resolve(word) : word)
                        .toArray())
                .assertStatus(0);
        return vcu.out() + vcu.err();
    }

    @Test
    void encodingsAndBlanksChangeNothing() throws IOException {
        List<String> plain = results("UTF-8", text -> text);
        assertThat(results("UTF-8", text -> "\uFEFF" + text.strip())).isEqualTo(plain);
        assertThat(results("UTF-16", text -> text.replace("\n", "\r\n"))).isEqualTo(plain);
        assertThat(results("windows-1252", text -> "\n" + text.replace("\n", " \t\r\n\r\n")))
                .isEqualTo(plain);
        assertThat(results("UTF-16LE", text -> text.replaceAll(" (?![A-Za-z%])", "\t")))
                .isEqualTo(plain);
    }

    @Test
    void theLocaleChangesNothing() throws IOException {
        List<String> plain = results("UTF-8", text -> text);
        Locale before = Locale.getDefault();
        try {
            for (String tag : List.of("de-DE", "tr-TR", "ar-SA", "th-TH-u-nu-thai")) {
                Locale.setDefault(Locale.forLanguageTag(tag));
                assertThat(results("UTF-8", text -> text.replace("time_s", "TIME_S")))
                        .as(tag)
                        .isEqualTo(plain);
            }
        } finally {
            Locale.setDefault(before);
        }
    }
}
