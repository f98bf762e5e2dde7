package io.canticle.vcu.formats;

import io.canticle.can.CanFrame;
import io.canticle.text.LineReader;
import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.LoggedFrame;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The frames of SavvyCAN's CSV, also called GVRET, which has a cell for each byte. */
final class SavvyCanFrames extends CsvFrames {
    /** People may give the column a unit, as in {@code Time Stamp (ms)}. */
    private static final Pattern TIME = Pattern.compile("time_?(?:stamp)?(?:[_(\\[]([mun\u00B5\u03BC]?s)[)\\]]?)?");

    /** A row as SavvyCAN writes it, which shows its columns without a header. */
    private static final Pattern ROW =
            Pattern.compile("(?i)-?\\d+,\\p{XDigit}{1,8},(?:true|false),([RT]x,)?\\d+,\\d+(?:,\\p{XDigit}{0,2})*");

    private static final Pattern DIRECTION = Pattern.compile("(?i)([RT][a-z]*)?");
    private static final int ROWS_AHEAD = 100;

    private final SavvyCanTimes times = new SavvyCanTimes(warnings);
    private char separator;
    private int timeAt;
    private int idAt;
    private int extendedAt;
    private int directionAt;
    private int busAt;
    private int lengthAt;
    private int[] bytesAt = {};
    private int spareCells;

    // What the bytes so far show of how the file writes those below 10.
    private boolean hasLeadingZeros;
    private boolean hasSingleDigits;

    private SavvyCanFrames(LineReader lines, Consumer<String> warnings) {
        super(lines, warnings, SavvyCanFrames::isHeader);
    }

    static boolean beginsWith(String line) {
        return ROW.matcher(line.strip()).matches() || Header.of(line, SavvyCanFrames::isHeader) != null;
    }

    private static boolean isHeader(List<String> names) {
        return names.containsAll(List.of("id", "extended", "d1"))
                && (names.contains("len") || names.contains("dlc"))
                && names.stream().anyMatch(TIME.asMatchPredicate());
    }

    /**
     * Looks at the times of the first rows that are there already, and returns what reads the file from its start.
     *
     * @param first a line for which {@link #beginsWith} holds
     */
    static Function<LineReader, FrameSource> reader(String first, LineReader rest, Consumer<String> warnings)
            throws IOException {
        Header written = Header.of(first, SavvyCanFrames::isHeader);
        Header header = written != null ? written : usualHeader(first);
        int place = timePlace(header);
        List<BigDecimal> firstTimes = new ArrayList<>();
        String line = first;
        for (int read = 0; line != null && read <= ROWS_AHEAD; read++) {
            try {
                firstTimes.add(time(word(cells(line, header.separator()), place), header.separator()));
            } catch (IllegalArgumentException _) {
                // It is not a row, or is reported when it is read.
            }
            line = ahead(rest);
        }
        return all -> {
            SavvyCanFrames frames = new SavvyCanFrames(all, warnings);
            frames.times.lookAhead(firstTimes);
            if (written == null) {
                frames.use(header);
            }
            return frames;
        };
    }

    private static Header usualHeader(String row) {
        Matcher parts = ROW.matcher(row.strip());
        String direction = parts.matches() && parts.group(1) != null ? "dir," : "";
        return new Header(',', cells("timestamp,id,extended," + direction + "bus,len,d1", ','));
    }

    private static int timePlace(Header header) {
        return IntStream.range(0, header.names().size())
                .filter(i -> TIME.matcher(header.names().get(i)).matches())
                // A column "Time" that someone has added gives way to "Time Stamp".
                .reduce((a, b) -> header.names().get(a).contains("stamp") ? a : b)
                .orElseThrow();
    }

    @Override
    void findColumns(Header found) {
        separator = found.separator();
        timeAt = found.place(found.names().get(timePlace(found)));
        Matcher time = TIME.matcher(found.names().get(timeAt));
        times.unit(time.matches() ? time.group(1) : null);
        idAt = found.place("id");
        extendedAt = found.place("extended");
        directionAt = found.place("dir");
        busAt = found.place(found.names().contains("bus") ? "bus" : "channel");
        lengthAt = found.place(found.names().contains("len") ? "len" : "dlc");
        int[] named = IntStream.rangeClosed(1, CanFrame.MAX_FD_LENGTH)
                .map(number -> found.place("d" + number))
                .takeWhile(place -> place >= 0)
                .toArray();
        // If the header ends in bytes, those of a longer frame may go on past it.
        int last = named[named.length - 1];
        boolean endsInBytes = found.names().stream().skip(last + 1L).allMatch(String::isEmpty);
        spareCells = endsInBytes ? CanFrame.MAX_FD_LENGTH - named.length : 0;
        bytesAt = IntStream.concat(IntStream.of(named), IntStream.rangeClosed(last + 1, last + spareCells))
                .toArray();
        hasLeadingZeros = false;
        hasSingleDigits = false;
    }

    @Override
    int spareCells() {
        return spareCells;
    }

    @Override
    void readRow(List<String> row, LoggedFrame frame) {
        BigDecimal time = time(word(row, timeAt), separator);
        boolean extended = isSet(word(row, extendedAt));
        // Otherwise a row without this cell would give its length as the bus, and its first byte as the length.
        if (directionAt >= 0 && !DIRECTION.matcher(word(row, directionAt)).matches()) {
            throw new IllegalArgumentException("Dir must be Rx or Tx; if no row has it, take it out of the header");
        }
        int bus = busAt < 0 ? 0 : number(word(row, busAt), 10, Channels.HIGHEST, "the bus");
        frame.length = number(word(row, lengthAt), 10, CanFrame.MAX_FD_LENGTH, "the length");
        frame.kind = kindOfLength(frame.length);
        readBytes(row, frame);
        readId(frame, word(row, idAt), extended);
        frame.bus = channels.name(bus, bus);
        warnIfRounded(time);
        frame.timeNs = times.next(time, bus, frame);
    }

    /** Cells past the length are left over from other frames, or are zeros. */
    private void readBytes(List<String> row, LoggedFrame frame) {
        for (int i = 0; i < frame.length; i++) {
            String digits = i < bytesAt.length && bytesAt[i] < row.size() ? row.get(bytesAt[i]) : "";
            if (digits.isEmpty()) {
                throw new IllegalArgumentException("the row has " + i + " bytes, not the " + frame.length
                        + " that it declares" + (i == CanFrame.MAX_LENGTH ? "; SavvyCAN saves only 8 of CAN FD" : ""));
            }
            if (digits.length() == 1 && bytesAt[i] == row.size() - 1 && hasLeadingZeros && !hasSingleDigits) {
                throw new IllegalArgumentException("the line ends in half a byte");
            }
            int value = number(withoutHexPrefix(digits), 16, 0xFF, "a byte");
            // A spreadsheet keeps the zero of 0A, which it takes for text, so only that of 00 to 09 tells.
            hasLeadingZeros |= value < 10 && digits.length() > 1;
            hasSingleDigits |= digits.length() == 1;
            frame.data[i] = (byte) value;
        }
    }

    @Override
    void end() {
        times.checkRate();
    }
}
