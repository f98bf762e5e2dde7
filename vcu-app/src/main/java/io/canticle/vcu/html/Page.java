package io.canticle.vcu.html;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.OutputFiles;
import io.canticle.vcu.support.Table;
import java.nio.file.Path;
import java.util.List;

/** One page, verdict first, for a phone or for print. Every text that it is given is escaped. */
public final class Page {
    private static final String HEAD = """
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <style>
            body { font: 16px/1.45 system-ui, sans-serif; color: #1b1f24; max-width: 46rem;
              margin: auto; padding: 1rem }
            h1 { font-size: 1.3rem; overflow-wrap: anywhere }
            h2 { font-size: 1.2rem; margin: 2.5rem 0 .4rem; break-after: avoid; border-bottom: 2px solid }
            h3 { font-size: 1rem; margin: 1.8rem 0 .4rem; break-after: avoid }
            h2, h3 { overflow-wrap: anywhere }
            p { margin: .4rem 0; overflow-wrap: anywhere }
            .verdict { padding: .7rem 1rem; border: 2px solid; border-left-width: .6rem; font-weight: 600 }
            .good { color: #14632c } .bad { color: #a4161a }
            .wide { overflow-x: auto }
            table { border-collapse: collapse; font-size: .88rem; font-variant-numeric: tabular-nums }
            th, td { text-align: left; vertical-align: top; padding: .2rem .9rem .2rem 0 }
            .many td:not(.r), td + td:not(.r) { overflow-wrap: anywhere }
            tr { border-bottom: 1px solid #d5dae0; break-inside: avoid }
            .r { text-align: right; white-space: nowrap }
            svg { width: 100%; max-width: 36rem; height: auto; display: block; break-inside: avoid }
            tr.bad { background: #fdecec }
            @media screen and (max-width: 44rem) {
              .many tr { display: flex; flex-wrap: wrap; gap: 0 .9rem; padding: .3rem 0 }
              .many tr:first-child, .many td:empty { display: none }
              .many td { padding: 0 } .many td:not(.r) { font-weight: 600 }
              .many .r::before { content: attr(data-column) " "; color: #586170 }
            }
            @media print { body { font-size: 11pt; max-width: none } .wide { overflow: visible } }
            </style>
            """;

    private final StringBuilder html = new StringBuilder(HEAD);

    public Page(String title, boolean good, String verdict) {
        html.append("<title>")
                .append(escape(title))
                .append("</title></head><body>\n<h1>")
                .append(escape(title))
                .append("</h1>\n");
        html.append("<p class=\"verdict ")
                .append(good ? "good\">" : "bad\">")
                .append(escape(verdict))
                .append("</p>\n");
    }

    /** Begins a part, such as all that is of one board. */
    @CanIgnoreReturnValue
    public Page part(String text) {
        html.append("<h2>").append(escape(text)).append("</h2>\n");
        return this;
    }

    @CanIgnoreReturnValue
    public Page heading(String text) {
        html.append("<h3>").append(escape(text)).append("</h3>\n");
        return this;
    }

    @CanIgnoreReturnValue
    public Page text(String text) {
        html.append("<p>").append(escape(text)).append("</p>\n");
        return this;
    }

    @CanIgnoreReturnValue
    public Page table(Table table, boolean firstRowIsHeader) {
        List<List<String>> rows = table.rows();
        // On a phone, each row of a wide table becomes a block in which every number has its column's name.
        boolean many = firstRowIsHeader && rows.getFirst().size() > 3;
        html.append(many ? "<div class=\"wide\"><table class=\"many\">\n" : "<div class=\"wide\"><table>\n");
        for (int row = 0; row < rows.size(); row++) {
            html.append(table.isAlarming(row) ? "<tr class=\"bad\">" : "<tr>");
            for (int column = 0; column < rows.get(row).size(); column++) {
                html.append(firstRowIsHeader && row == 0 ? "<th" : "<td");
                if (table.isRightAligned(column)) {
                    html.append(" class=\"r\" data-column=\"")
                            .append(escape(rows.getFirst().get(column)))
                            .append('"');
                }
                html.append('>').append(escape(rows.get(row).get(column)));
            }
            html.append('\n');
        }
        html.append("</table></div>\n");
        return this;
    }

    @CanIgnoreReturnValue
    public Page figure(Svg svg) {
        html.append(svg);
        return this;
    }

    private static String escape(String text) {
        return Markup.escape(Markup.withMicroSigns(text));
    }

    /** Writes the page. On failure, prints the reason and returns false. */
    public boolean write(Path file, Console console) {
        return OutputFiles.write(file, html + "</body></html>\n", console);
    }
}
