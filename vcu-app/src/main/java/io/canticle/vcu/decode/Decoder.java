package io.canticle.vcu.decode;

import com.google.gson.JsonPrimitive;
import io.canticle.can.CandumpReader;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.text.InputException;
import io.canticle.text.LineReader;
import io.canticle.text.Text;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.Units;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns a candump log into signal values, line by line, in constant memory. */
public final class Decoder {
    private static final int MAX_WARNINGS = 10;

    /** A log with no frame among its first lines is some other kind of file. */
    private static final int MAX_BAD_AT_START = 100;

    private final Map<Long, DbcMessage> messages = new HashMap<>();
    private final Map<String, String> names = new HashMap<>();
    private final @Nullable String onlyBus;
    private final boolean json;
    private final Console console;
    private final StringBuilder line = new StringBuilder();
    private long decoded;
    private long unknown;
    private long other;
    private long malformed;

    public Decoder(Dbc dbc, @Nullable String onlyBus, boolean json, Console console) {
        dbc.messages().forEach(message -> messages.put(key(message.id(), message.isExtended()), message));
        this.onlyBus = onlyBus;
        this.json = json;
        this.console = console;
    }

    private static long key(int id, boolean extended) {
        return extended ? -1L - id : id;
    }

    /** Lines that cannot be read are reported and skipped, and make the exit status 2. */
    public int decode(LineReader lines, PrintWriter out) throws IOException {
        CandumpReader log = new CandumpReader(lines);
        // A check flushes, so a pipe gets each line at once, and a file in large pieces.
        while ((lines.hasBuffered() && decoded % 4096 != 4095) || !out.checkError()) {
            try {
                if (!log.next()) {
                    break;
                }
                decode(log, out);
            } catch (CandumpReader.MalformedLine e) {
                if (malformed++ < MAX_WARNINGS) {
                    console.warn(String.valueOf(e.getMessage()));
                }
                if (malformed == MAX_BAD_AT_START && decoded + unknown + other == 0) {
                    throw new InputException(lines.file(), "this is not a candump log");
                }
            }
        }
        out.flush();
        console.note(Units.count(decoded, "frame") + " decoded, " + Units.count(unknown) + " not in the DBC, "
                + Units.count(other) + " remote, error, XL or on other buses"
                + (malformed == 0 ? "" : "; " + Units.count(malformed, "line") + " could not be read"));
        return malformed == 0 ? Exit.DONE : Exit.INPUT;
    }

    private void decode(CandumpReader log, PrintWriter out) {
        if ((log.kind() != CandumpReader.Kind.DATA && log.kind() != CandumpReader.Kind.FD)
                || (onlyBus != null && !onlyBus.equals(log.bus()))) {
            other++;
            return;
        }
        DbcMessage message = messages.get(key(log.id(), log.isExtended()));
        if (message == null) {
            unknown++;
            return;
        }
        decoded++;
        line.setLength(0);
        if (json) {
            asJson(log, message);
        } else {
            asText(log, message);
        }
        out.append(line.append('\n'));
    }

    private void asText(CandumpReader log, DbcMessage message) {
        if (log.timeNs() >= 0) {
            appendTime(log.timeNs()).append(' ');
        }
        line.append(Text.printable(log.bus())).append(' ').append(safe(message.name()));
        String separator = ": ";
        for (DbcSignal signal : message.signals()) {
            Number value = signal.decode(log.payload(), log.length()).orElse(null);
            if (value != null) {
                line.append(separator).append(safe(signal.name())).append(" = ").append(shortest(value));
                line.append(signal.unit().isEmpty() ? "" : " ").append(safe(signal.unit()));
                signal.valueName(log.payload(), log.length())
                        .ifPresent(name -> line.append(" (").append(safe(name)).append(')'));
                separator = ", ";
            }
        }
    }

    private void asJson(CandumpReader log, DbcMessage message) {
        line.append('{');
        if (log.timeNs() >= 0) {
            line.append("\"time\":");
            appendTime(log.timeNs()).append(',');
        }
        line.append("\"bus\":")
                .append(names.size() < 100_000 ? safe(log.bus()) : new JsonPrimitive(log.bus()))
                .append(",\"id\":")
                .append(log.id())
                .append(",\"extended\":")
                .append(log.isExtended());
        line.append(",\"message\":").append(safe(message.name())).append(",\"signals\":{");
        String separator = "";
        for (DbcSignal signal : message.signals()) {
            Number value = signal.decode(log.payload(), log.length()).orElse(null);
            if (value != null) {
                line.append(separator)
                        .append(safe(signal.name()))
                        .append(':')
                        .append(Double.isFinite(value.doubleValue()) ? value : "null");
                separator = ",";
            }
        }
        line.append("}}");
    }

    private StringBuilder appendTime(long timeNs) {
        String fraction = Long.toString(1_000_000_000 + timeNs % 1_000_000_000);
        return line.append(timeNs / 1_000_000_000).append('.').append(fraction, 1, timeNs % 1000 == 0 ? 7 : 10);
    }

    /** Without the last digits that binary arithmetic leaves, as in 0.30000000000000004. */
    private static String shortest(Number value) {
        if (!(value instanceof Double number)
                || !Double.isFinite(number)
                || Math.abs(number) > 1e15
                || Math.abs(number) < 1e-6) {
            return value.doubleValue() == 0 ? "0" : value.toString();
        }
        return Units.plain(BigDecimal.valueOf(number).round(new MathContext(12)));
    }

    private String safe(String name) {
        return names.computeIfAbsent(name, text -> json ? new JsonPrimitive(text).toString() : Text.printable(text));
    }
}
