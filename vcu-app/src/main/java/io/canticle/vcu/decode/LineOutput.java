package io.canticle.vcu.decode;

import io.canticle.car.support.Units;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.text.Text;
import io.canticle.vcu.support.CsvText;
import io.canticle.vcu.support.JsonText;
import io.canticle.vcu.support.LoggedFrame;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Decoded frames as lines: text for a person, JSON, or CSV with a row a signal. */
public final class LineOutput implements Output {
    public enum Form {
        TEXT,
        JSON,
        CSV
    }

    /** What stands around a signal's value in text. */
    private record Wording(DbcSignal signal, String before, String after, boolean labelled) {}

    private static final int BATCH_CHARACTERS = 4096;

    private final Form form;
    private final PrintWriter out;
    private final Map<String, String> names = new HashMap<>();
    private final Map<DbcMessage, List<Wording>> wordings = new HashMap<>();
    private final StringBuilder lines = new StringBuilder();
    private String bus = "";
    private String safeBus = "";

    public LineOutput(Form form, PrintWriter out) {
        this.form = form;
        this.out = out;
        out.append(form == Form.CSV ? "time_s,bus,message,signal,value,unit,label,source\n" : "");
    }

    @Override
    public void write(LoggedFrame frame, DbcMessage message) {
        if (!bus.equals(frame.bus) || safeBus.isEmpty()) {
            bus = frame.bus;
            safeBus = escape(bus);
        }
        switch (form) {
            case TEXT -> asText(frame, message);
            case JSON -> asJson(frame, message);
            case CSV -> asCsv(frame, message);
        }
        if (lines.length() >= BATCH_CHARACTERS) {
            handOn();
        }
    }

    private void handOn() {
        out.append(lines);
        lines.setLength(0);
    }

    @Override
    public boolean flush() {
        handOn();
        return !out.checkError();
    }

    private void asText(LoggedFrame frame, DbcMessage message) {
        appendTime(frame.timeNs, "", " ");
        lines.append(safeBus).append(' ').append(safe(message.name()));
        if (message.isJ1939()) {
            lines.append(" from 0x").append(HexFormat.of().withUpperCase().toHexDigits((byte) frame.id));
        }
        char separator = ':';
        for (Wording wording : wordings.computeIfAbsent(message, this::wordingsOf)) {
            int start = lines.length();
            lines.append(separator).append(wording.before);
            if (!appendValue(wording.signal, frame)) {
                lines.setLength(start);
            } else {
                lines.append(wording.after);
                String label = wording.labelled
                        ? wording.signal.valueName(frame.data, frame.length).orElse(null)
                        : null;
                if (label != null) {
                    lines.append(" (").append(safe(label)).append(')');
                }
                separator = ',';
            }
        }
        lines.append('\n');
    }

    private List<Wording> wordingsOf(DbcMessage message) {
        return message.signals().stream()
                .map(signal -> new Wording(
                        signal,
                        " " + escape(signal.name()) + " = ",
                        signal.unit().isEmpty() ? "" : " " + escape(signal.unit()),
                        !signal.valueNames().isEmpty()))
                .toList();
    }

    private void asJson(LoggedFrame frame, DbcMessage message) {
        lines.append('{');
        appendTime(frame.timeNs, "\"time\":", ",");
        lines.append("\"bus\":").append(safeBus).append(",\"id\":").append(frame.id);
        lines.append(",\"extended\":").append(frame.extended);
        if (message.isJ1939()) {
            lines.append(",\"source\":").append(frame.id & 0xFF);
        }
        lines.append(",\"message\":").append(safe(message.name())).append(",\"signals\":");
        appendSignals(lines, frame, message, this::safe);
        lines.append("}\n");
    }

    /** As a JSON object. */
    static void appendSignals(StringBuilder to, LoggedFrame frame, DbcMessage message, UnaryOperator<String> quoting) {
        String separator = "";
        to.append('{');
        for (DbcSignal signal : message.signals()) {
            Number value = signal.decode(frame.data, frame.length).orElse(null);
            if (value != null) {
                to.append(separator).append(quoting.apply(signal.name())).append(':');
                to.append(Double.isFinite(value.doubleValue()) ? value : "null");
                separator = ",";
            }
        }
        to.append('}');
    }

    private void asCsv(LoggedFrame frame, DbcMessage message) {
        for (DbcSignal signal : message.signals()) {
            Number value = signal.decode(frame.data, frame.length).orElse(null);
            if (value != null) {
                appendTime(frame.timeNs, "", "");
                lines.append(',').append(safeBus).append(',').append(safe(message.name()));
                lines.append(',').append(safe(signal.name())).append(',');
                if (Double.isFinite(value.doubleValue())) {
                    appendShortest(value);
                }
                lines.append(',').append(safe(signal.unit())).append(',');
                lines.append(safe(signal.valueName(frame.data, frame.length).orElse("")));
                lines.append(',')
                        .append(message.isJ1939() ? Integer.toString(frame.id & 0xFF) : "")
                        .append('\n');
            }
        }
    }

    private void appendTime(long timeNs, String before, String after) {
        if (timeNs >= 0) {
            String fraction = Long.toString(1_000_000_000 + timeNs % 1_000_000_000);
            lines.append(before).append(timeNs / 1_000_000_000).append('.');
            lines.append(fraction, 1, timeNs % 1000 == 0 ? 7 : 10).append(after);
        }
    }

    /** Returns whether the frame holds the signal. */
    private boolean appendValue(DbcSignal signal, LoggedFrame frame) {
        double near = signal.get(frame.data, frame.length);
        // Most values are exact as a double, and need no object.
        if (signal.place().length() <= Integer.SIZE && Math.abs(near) < 1e9 && (near == 0 || Math.abs(near) >= 1e-6)) {
            Units.appendNumber(lines, near);
            return true;
        }
        Optional<Number> exact = signal.decode(frame.data, frame.length);
        exact.ifPresent(this::appendShortest);
        return exact.isPresent();
    }

    private void appendShortest(Number value) {
        if (value instanceof Double number && Math.abs(number) <= 1e15 && Math.abs(number) >= 1e-6) {
            Units.appendNumber(lines, number);
        } else {
            lines.append(value.doubleValue() == 0 ? "0" : value.toString());
        }
    }

    /** Escapes a name and caches the result. Only for the DBC's names: a log's names are unbounded in number. */
    private String safe(String name) {
        String known = names.get(name);
        return known != null ? known : names.computeIfAbsent(name, this::escape);
    }

    private String escape(String name) {
        return switch (form) {
            case TEXT -> Text.printable(name);
            case JSON -> JsonText.quote(name);
            case CSV -> CsvText.cell(name);
        };
    }
}
