package io.canticle.vcu.formats;

import io.canticle.can.CanFrame;
import io.canticle.text.LineReader;
import io.canticle.vcu.support.LoggedFrame;
import java.math.BigDecimal;
import java.util.Base64;
import java.util.List;
import java.util.function.Consumer;

/** The frames of python-can's CSV, whose data is in Base64. It names no bus, unless someone has added a column. */
final class PythonCanFrames extends CsvFrames {
    private static final List<String> COLUMNS =
            List.of("timestamp", "arbitration_id", "extended", "remote", "error", "dlc", "data");

    private final CsvTimes times = new CsvTimes();
    private List<Integer> places = List.of();

    private int width;
    private char separator;

    PythonCanFrames(LineReader lines, Consumer<String> warnings) {
        super(lines, warnings, PythonCanFrames::isHeader);
    }

    static boolean beginsWith(String line) {
        return Header.of(line, PythonCanFrames::isHeader) != null;
    }

    private static boolean isHeader(List<String> names) {
        return names.containsAll(COLUMNS);
    }

    @Override
    void findColumns(Header found) {
        places = COLUMNS.stream().map(found::place).toList();

        width = found.names().size();
        separator = found.separator();
    }

    @Override
    void readRow(List<String> row, LoggedFrame frame) {
        // A spreadsheet may leave out an empty last cell.
        if (row.size() < width - 1) {
            throw new IllegalArgumentException("a row has " + width + " cells");
        }
        List<String> cells = places.stream()
                .map(place -> place < row.size() ? row.get(place) : "")
                .toList();
        BigDecimal time = times.read(cells.getFirst(), separator);
        // It is a double, whose further digits are noise.
        frame.timeNs = Math.multiplyExact(nanos(time, 1_000_000), 1000);
        warnIfRounded(time);
        int bus = buses.of(row);
        frame.bus = channels.name(bus, bus);
        if (isSet(cells.get(4))) {
            frame.kind = LoggedFrame.Kind.OTHER;
            return;
        }
        readId(frame, cells.get(1), isSet(cells.get(2)));
        byte[] data = decode(cells.get(6));
        boolean remote = isSet(cells.get(3));
        frame.kind = remote ? LoggedFrame.Kind.REMOTE : kindOfLength(data.length);
        int declared = number(cells.get(5), 10, remote ? CanFrame.MAX_LENGTH : CanFrame.MAX_FD_LENGTH, "the length");
        if (!remote
                && data.length != declared
                && !(data.length == CanFrame.MAX_LENGTH && declared > data.length && declared <= 15)) {
            throw new IllegalArgumentException(
                    "the frame has " + data.length + " bytes, not the " + declared + " that it declares");
        }
        frame.length = remote ? declared : data.length;
        System.arraycopy(data, 0, frame.data, 0, remote ? 0 : data.length);
    }

    private static byte[] decode(String cell) {
        try {
            return Base64.getDecoder().decode(cell);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("the data must be in Base64", e);
        }
    }
}
