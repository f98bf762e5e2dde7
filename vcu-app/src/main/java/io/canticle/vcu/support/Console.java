package io.canticle.vcu.support;

import io.canticle.text.Text;
import java.io.PrintWriter;

/**
 * Results go to {@code out}; progress, warnings and errors go to {@code err}. Users' text cannot steer the terminal.
 *
 * @param terminal whether a person is watching, so that a status line can be kept up
 */
public record Console(PrintWriter out, PrintWriter err, boolean terminal) {
    public void print(String line) {
        out.println(Text.printable(line).stripTrailing());
    }

    public void note(String line) {
        out.flush();
        err.println((terminal ? "\r\033[K" : "") + "vcu: " + Text.printable(line));
        err.flush();
    }

    public void warn(String line) {
        note("warning: " + ManualPages.withPage(line));
    }

    public void error(String line) {
        note("error: " + ManualPages.withPage(line));
    }
}
