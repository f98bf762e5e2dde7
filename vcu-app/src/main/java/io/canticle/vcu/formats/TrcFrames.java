package io.canticle.vcu.formats;

import io.canticle.can.CanFrame;
import io.canticle.text.LineReader;
import io.canticle.vcu.support.LoggedFrame;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The frames of PEAK's TRC format, in its versions 1.0 to 2.1. */
final class TrcFrames extends TextFrames {
    private static final Pattern START = Pattern.compile(";(\\$FILEVERSION|\\$STARTTIME|#####)|\\d+\\)\\s+\\d");
    /**
     * The columns before the data, by the letters that version 2 declares them with: number, offset, type, bus, id,
     * direction, reserved, and the length as a code or in bytes.
     */
    private static final Map<String, String> COLUMNS = Map.of(
            "1.0", "NOIL", "1.1", "NOTIL", "1.2", "NOBTIL", "1.3", "NOBTIRL", "2.0", "NOTIdl", "2.1", "NOTBIdRL");

    private static final Set<String> CLASSIC = Set.of("Rx", "Tx", "DT");
    private static final Set<String> FD = Set.of("FD", "FE");
    private static final Set<String> FD_WITH_RATE_SWITCH = Set.of("FB", "BI");
    private static final Set<String> ERRORS = Set.of("Error", "ER");
    private static final Set<String> NO_FRAMES = Set.of("Warng", "ST", "EC", "EV");

    private static final long DAY_NS = 86_400_000_000_000L;
    private static final BigDecimal DAYS_BEFORE_1970 = BigDecimal.valueOf(25_569);

    private String columns = "NOIL";
    private long originNs;

    TrcFrames(LineReader lines, Consumer<String> warnings) {
        super(lines, warnings);
    }

    static boolean beginsWith(String line) {
        return START.matcher(line).lookingAt();
    }

    @Override
    boolean read(String line, LoggedFrame frame) {
        if (line.stripLeading().startsWith(";")) {
            readHeader(line.replaceAll("\\s", ""));
            return false;
        }
        List<String> words = words(line.strip());
        String type = columns.contains("T") ? cell(words, 'T') : "DT";
        if (NO_FRAMES.contains(type)
                || (!ERRORS.contains(type) && cell(words, 'I').equals("FFFFFFFF"))) {
            return false;
        }
        frame.timeNs = Math.addExact(originNs, nanos(cell(words, 'O'), 1_000_000));
        frame.bus = busOfChannel(columns.contains("B") ? cell(words, 'B') : "1");
        frame.kind = kind(type, words.size() > columns.length() ? words.get(columns.length()) : "");
        if (frame.kind != LoggedFrame.Kind.OTHER) {
            readId(frame, cell(words, 'I'), 16, cell(words, 'I').length() > 4);
            int most = frame.isFd() ? CanFrame.MAX_FD_LENGTH : CanFrame.MAX_LENGTH;
            frame.length = columns.contains("l")
                    ? number(cell(words, 'l'), 10, most, "the length")
                    : Math.min(CanFrame.lengthOfCode(number(cell(words, 'L'), 10, 15, "the length code")), most);
            readBytes(frame, words, columns.length(), 16);
        }
        return true;
    }

    private String cell(List<String> words, char column) {
        return word(words, columns.indexOf(column));
    }

    /** Version 1 has a word in place of the data for two kinds. */
    private static LoggedFrame.Kind kind(String type, String firstOfData) {
        if (ERRORS.contains(type) || firstOfData.equals("ERROR")) {
            return LoggedFrame.Kind.OTHER;
        } else if (type.equals("RR") || firstOfData.equals("RTR")) {
            return LoggedFrame.Kind.REMOTE;
        } else if (FD.contains(type) || FD_WITH_RATE_SWITCH.contains(type)) {
            return LoggedFrame.fd(FD_WITH_RATE_SWITCH.contains(type));
        } else if (CLASSIC.contains(type)) {
            return LoggedFrame.Kind.CLASSIC;
        }
        throw new IllegalArgumentException("this is not a type of line that TRC has");
    }

    private void readHeader(String line) {
        String value = line.substring(line.indexOf('=') + 1);
        if (line.startsWith(";$FILEVERSION=")) {
            if (!COLUMNS.containsKey(value)) {
                throw new IllegalArgumentException("TRC is read in the versions 1.0 to 1.3, 2.0 and 2.1");
            }
            columns = COLUMNS.get(value);
        } else if (line.startsWith(";$COLUMNS=")) {
            if (!value.matches("(?=.*O)(?=.*I)(?=.*[lL])([A-CE-Za-z],){3,20}D")) {
                throw new IllegalArgumentException("the columns must have O, I, and l or L, and end with D");
            }
            columns = value.replaceAll("[,D]", "");
        } else if (line.matches(";\\$STARTTIME=\\d{1,5}([.,]\\d{1,20})?")) {
            // In days since 1899, which is exact to about a microsecond.
            BigDecimal days = new BigDecimal(value.replace(',', '.'))
                    .subtract(DAYS_BEFORE_1970)
                    .max(BigDecimal.ZERO);
            originNs = 1000 * nanos(days.toPlainString(), DAY_NS / 1000);
        } else if (line.startsWith(";$STARTTIME=")) {
            warnings.once(NO_START_DATE);
        }
    }
}
