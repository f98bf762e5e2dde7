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
    private final CsvTimes numbers = new CsvTimes();
    private char separator;
    private int timeAt;
    private int idAt;
    private int extendedAt;
    private int directionAt;
    private int busAt;
    private int lengthAt;
    private int[] bytesAt = {};
    private int namedBytes;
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
        List<String> cells = new ArrayList<>();
        String line = first;
        for (int read = 0; line != null && read <= ROWS_AHEAD; read++) {
            cells(line, header.separator()).stream().skip(place).limit(1).forEach(cells::add);
            line = ahead(rest);
        }
        return all -> {
            SavvyCanFrames frames = new SavvyCanFrames(all, warnings);
            frames.lookAhead(cells, header.separator());
            if (written == null) {
                frames.use(header);
            }
            return frames;
        };
    }

    private void lookAhead(List<String> cells, char firstSeparator) {
        CsvTimes trial = new CsvTimes();
        cells.forEach(trial::lookAhead);
        cells.forEach(numbers::lookAhead);
        List<BigDecimal> firstTimes = new ArrayList<>();
        for (String cell : cells) {
            try {
                firstTimes.add(trial.read(cell, firstSeparator));
            } catch (IllegalArgumentException _) {
                // It is not a row, or is reported when it is read.
            }
        }
        times.lookAhead(firstTimes);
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
        busAt = found.place("bus");
        lengthAt = found.place(found.names().contains("len") ? "len" : "dlc");
        int[] named = IntStream.rangeClosed(found.names().contains("d0") ? 0 : 1, CanFrame.MAX_FD_LENGTH)
                .map(number -> found.place("d" + number))
                .takeWhile(place -> place >= 0)
                .toArray();
        namedBytes = named.length;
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
        BigDecimal time = numbers.read(word(row, timeAt), separator);
        boolean extended = isSet(word(row, extendedAt));
        // Otherwise a row without this cell would give its length as the bus, and its first byte as the length.
        if (directionAt >= 0 && !DIRECTION.matcher(word(row, directionAt)).matches()) {
            throw new IllegalArgumentException("Dir must be Rx or Tx; if no row has it, take it out of the header");
        }
        int written = busAt < 0 ? 0 : number(word(row, busAt), 10, Channels.HIGHEST, "the bus");
        frame.length = number(word(row, lengthAt), 10, CanFrame.MAX_FD_LENGTH, "the length");
        frame.kind = kindOfLength(frame.length);
        String id = word(row, idAt);
        // A spreadsheet that took the zeros from the bytes would have taken these too.
        hasLeadingZeros |= id.length() > 1 && id.charAt(0) == '0' && isDigits(id);
        readBytes(row, frame);
        requireNoShift(row, frame.length, written);
        readId(frame, id, extended);
        int bus = buses.of(row);
        frame.bus = channels.name(bus, bus);
        warnIfRounded(time);
        frame.timeNs = times.next(time, bus, frame);
    }

    /** With a cell too few or too many, another is read as the length, and the bytes seldom agree with that. */
    private void requireNoShift(List<String> row, int length, int bus) {
        int count = bytesAt.length;
        while (count > 0
                && (bytesAt[count - 1] >= row.size()
                        || row.get(bytesAt[count - 1]).isEmpty())) {
            count--;
        }
        boolean padded = count == CanFrame.MAX_LENGTH || count == namedBytes;
        for (int i = length; i < count; i++) {
            padded &= row.get(bytesAt[i]).length() <= "0xFF".length();
        }
        boolean byteAsLength =
                bus == count + 1 && length > 0 && row.get(lengthAt).startsWith("0");
        if (byteAsLength || (count != length && !padded)) {
            throw new IllegalArgumentException("the row has " + count + " cells after a length of " + row.get(lengthAt)
                    + ", so a cell is missing from it or from the header, or two rows are joined");
        }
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
