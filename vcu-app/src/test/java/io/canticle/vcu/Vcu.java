package io.canticle.vcu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.canticle.vcu.cli.Main;
import io.canticle.vcu.support.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** One run of the program in this JVM. */
public record Vcu(int status, String out, String err) {
    public static Vcu run(Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] words = Stream.of(args).map(Object::toString).toArray(String[]::new);
        int status = Main.run(new Console(new PrintWriter(out), new PrintWriter(err), false), action -> {}, words);
        assertThat(err.toString()).as("a stack trace").doesNotContain("\tat ");
        return new Vcu(status, out.toString(), err.toString());
    }

    public static JsonObject json(Path file) throws IOException {
        return JsonParser.parseString(Files.readString(file)).getAsJsonObject();
    }

    /** Public test data beside the checkout; the test is skipped without it. */
    public static Path shared(String name) {
        Path path = Path.of(System.getProperty("canticle.root", ".."), "../shared/data", name);
        assumeTrue(Files.exists(path), "no ../shared/data beside the checkout");
        return path;
    }

    public Vcu assertStatus(int expected) {
        assertThat(status).as(out + err).isEqualTo(expected);
        return this;
    }
}
