package io.canticle.hil;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;

/** The examples in the docs, which tests take as they stand. */
final class Manual {
    private Manual() {}

    static List<String> blocks(String page, String language) throws IOException {
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Program.ROOT.resolve(page)))
                .results()
                .map(block -> block.group(1))
                .toList();
    }
}
