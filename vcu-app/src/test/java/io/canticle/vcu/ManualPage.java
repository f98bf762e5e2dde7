package io.canticle.vcu;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One page of the manual, or the README. */
public record ManualPage(Path file, String text) {
    public static final Path ROOT =
            Path.of(System.getProperty("canticle.root", "..")).toAbsolutePath().normalize();

    public static ManualPage named(String path) {
        try {
            return new ManualPage(ROOT.resolve(path), Files.readString(ROOT.resolve(path)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static List<ManualPage> all() throws IOException {
        try (Stream<Path> files = Files.walk(ROOT.resolve("docs"))) {
            return Stream.concat(
                            Stream.of("README.md"), files.map(Path::toString).sorted())
                    .filter(name -> name.endsWith(".md"))
                    .map(ManualPage::named)
                    .toList();
        }
    }

    /** The first group of each match. */
    public static List<String> find(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(found -> found.group(1))
                .toList();
    }

    public List<String> blocks(String language) {
        return find("(?s)```" + language + "\n(.*?)```", text);
    }

    /** What a link may have after its {@code #}, as GitHub makes it from a heading. */
    public List<String> anchors() {
        return find("(?m)^#+ (.*)", text.replaceAll("(?s)```.*?```", "")).stream()
                .map(heading -> heading.toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .replace(' ', '-'))
                .toList();
    }

    /** A command's arguments as a shell gives them, up to a comment or a pipe. */
    public static List<String> arguments(String command) {
        return Stream.of(
                        command.replaceFirst("\\s+[#|>].*", "").replace("'", "").split("\\s+"))
                .skip(1)
                .flatMap(word -> word.contains("{")
                        ? Stream.of(find("\\{(.*)}", word).getFirst().split(","))
                                .map(choice -> word.replaceFirst("\\{.*}", choice))
                        : Stream.of(word))
                .toList();
    }

    @Override
    public String toString() {
        return ROOT.relativize(file).toString();
    }
}
