package io.canticle.vcu.support;

import io.canticle.text.Text;
import java.io.PrintWriter;

/**
 * Results go to {@code out}; progress, warnings and errors go to {@code err}. Users' text cannot steer the terminal.
 */
public record Console(PrintWriter out, PrintWriter err) {
    public void print(String line) {
        out.println(Text.printable(line).stripTrailing());
    }

    public void note(String line) {
        err.println("vcu: " + Text.printable(line));
        err.flush();
    }

    public void warn(String line) {
        note("warning: " + line);
    }

    public void error(String line) {
        out.flush();
        note("error: " + line);
    }
}
