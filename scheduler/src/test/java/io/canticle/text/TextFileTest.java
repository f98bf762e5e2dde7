package io.canticle.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A whole file and a stream of lines must read alike, so each case is put to both. */
class TextFileTest {
    @TempDir
    Path folder;

    private void assertReadsAs(byte[] bytes, String... expected) throws IOException {
        assertThat(TextFile.read(Files.write(folder.resolve("x"), bytes), 1 << 20)
                        .lines())
                .containsExactly(expected);
        LineReader reader = new LineReader("x", new ByteArrayInputStream(bytes));
        List<String> lines = new ArrayList<>();
        for (String line = reader.next(); line != null; line = reader.next()) {
            lines.add(line);
        }
        assertThat(lines).containsExactly(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, false",
        "UTF-8, true",
        "UTF-16LE, false",
        "UTF-16LE, true",
        "UTF-16BE, false",
        "UTF-16BE, true",
        "UTF-32LE, true",
        "UTF-32BE, true",
        "windows-1252, false"
    })
    void readsTheSameInEachEncodingAndLineEnding(String charset, boolean mark) throws IOException {
        for (String end : List.of("\n", "\r\n", "\r")) {
            for (String last : List.of("", end, "\u001A", "\u001A".repeat(100))) {
                String text = (mark ? "\uFEFF" : "") + "Übung" + end + end + "5 €, 20 °C" + last;
                assertReadsAs(text.getBytes(Charset.forName(charset)), "Übung", "", "5 €, 20 °C");
            }
        }
    }

    @Test
    void oneLineInWindows1252DoesNotSpoilThoseInUtf8() throws IOException {
        assertReadsAs(HexFormat.of().parseHex("efbbbfc2b0430ab0460ac2b5"), "°C", "°F", "µ");
    }

    @Test
    void aDoubledMarkIsNotText() throws IOException {
        assertReadsAs(HexFormat.of().parseHex("efbbbfefbbbf610aefbbbfefbbbf62"), "a", "b");
    }

    @Test
    void aMarkBeforeALaterLineInWindows1252IsNotText() throws IOException {
        assertReadsAs(HexFormat.of().parseHex("610aefbbbfb046"), "a", "°F");
        assertReadsAs(HexFormat.of().parseHex("b00defbbbf0a61"), "°", "", "a");
    }

    @Test
    void aFileOfSeveralPiecesIsReadWhole() throws IOException {
        String[] lines = Collections.nCopies(1 << 15, "°C").toArray(String[]::new);
        assertReadsAs((String.join("\n", lines) + "\n").getBytes(UTF_8), lines);
    }

    @ParameterizedTest
    @CsvSource({"1f8b0800, a compressed file", "504b0304, a workbook or a zip", "0000000000, binary data"})
    void aFileThatIsNotTextIsNamedForWhatItIs(String hex, String what) throws IOException {
        byte[] bytes = HexFormat.of().parseHex(hex);
        Path file = Files.write(folder.resolve("x"), bytes);
        assertThatThrownBy(() -> TextFile.read(file, 1 << 20)).hasMessageContaining("x: this is " + what);
        assertThatThrownBy(() -> new LineReader("x", new ByteArrayInputStream(bytes)))
                .hasMessageStartingWith("x: this is " + what);
    }

    @Test
    void theLimitsAreExact() throws IOException {
        Path file = Files.writeString(folder.resolve("x"), "x".repeat(2048));
        assertThat(TextFile.read(file, 2048)).hasSize(2048);
        Files.writeString(file, "x".repeat(2049));
        assertThatThrownBy(() -> TextFile.read(file, 2048)).hasMessageEndingWith("larger than the limit of 2 kB");
        String longest = "x".repeat(LineReader.MAX_LINE);
        LineReader lines =
                new LineReader("x", new ByteArrayInputStream((longest + "\n" + longest + "x").getBytes(UTF_8)));
        assertThat(lines.next()).isEqualTo(longest);
        assertThatThrownBy(lines::next).hasMessage("x:2: the line is longer than the limit of 16,384 characters");
    }

    @Test
    void whatCouldSteerATerminalIsWrittenAsCodes() {
        assertThat(Text.printable("a\u001B[2J\u009B\u202E\u2028\uD83D°\uD83D\uDE97"))
                .isEqualTo("a\\u001B[2J\\u009B\\u202E\\u2028\\uD83D°\uD83D\uDE97");
    }
}
