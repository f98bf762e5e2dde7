package io.canticle.vcu.formats;

import io.canticle.text.InputException;
import io.canticle.text.LineReader;
import io.canticle.vcu.support.FrameSource;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Tells a log's format by its first bytes or lines, and never by its name. */
public final class LogFormats {
    private static final String READ =
            "; logs are read as candump, ASC, BLF, TRC, or SavvyCAN's or python-can's CSV, plain or with gzip";
    private static final String BAD_GZIP = "its gzip data is cut short or damaged";
    private static final int START_BYTES = 8;

    // A capture of a terminal has these in its colours and titles.
    private static final int ESCAPE = 0x1B;
    private static final int BELL = 0x07;

    private static final int MOST_FIRST_LINES = 100;
    /** More than those lines can take in any encoding, with what is read ahead. */
    private static final int REWIND_BYTES = 8 << 20;

    private record Known(Pattern start, String name) {
        Known(String start, String name) {
            this(Pattern.compile(start), name);
        }
    }

    /** By their first bytes in hexadecimal. */
    private static final List<Known> BINARY = List.of(
            new Known("4d44462020|556e46696e4d46", "an MDF file"),
            new Known("d4c3b2a1|a1b2c3d4|4d3cb2a1|a1b23c4d|0a0d0d0a", "a pcap file"),
            new Known("894d434150", "an MCAP file"),
            new Known("43414e5449434c45", "a recording"),
            new Known("53514c697465", "an SQLite database"),
            new Known("425a68|377abcaf|04224d18", "a compressed file; unpack it first"));

    private static final List<Known> TEXT = List.of(
            new Known(";\\$FILEVERSION\\s*=\\s*[3-9]", "a TRC file of version 3 or later"),
            new Known("VERSION\\s+\"|BO_\\s+\\d|NS_\\s*:|BU_\\s*:", "a DBC"),
            new Known(
                    "(?i)\"?Time Stamp\"?[,;]\"?ID",
                    "like SavvyCAN's CSV, but lacks one of the columns Extended, LEN and D1"),
            new Known("\\*\\*\\*BUSMASTER", "a BUSMASTER log"),
            new Known("\\d+\\.\\d+ \\d?(R11|R29|T11|T29|CXX) ", "a CRTD log"),
            new Known("Kvaser Memorator|Chn\\s+Identifier\\s+Flg", "a Kvaser text log"),
            new Known("# Logger type: CL|(?i)TimestampEpoch;BusChannel", "a CSS Electronics log"),
            new Known("ASCII Trace IXXAT", "an IXXAT trace"));

    private static final Pattern CANDUMP =
            Pattern.compile("^\\(\\d|\\s\\p{XDigit}+#|\\s\\p{XDigit}{1,8}\\s+[\\[{]\\p{XDigit}+[\\]}]");

    private LogFormats() {}

    /** The stream with gzip taken off, if it has that, and able to rewind. */
    public static InputStream unpacked(InputStream stream) throws IOException {
        InputStream in = new BufferedInputStream(stream, 1 << 16);
        try {
            return start(in).startsWith("1f8b") ? new BufferedInputStream(new Unzipped(in), 1 << 16) : in;
        } catch (EOFException | ZipException e) {
            throw new IOException(BAD_GZIP, e);
        }
    }

    private static String start(InputStream in) throws IOException {
        in.mark(START_BYTES);
        String start = HexFormat.of().formatHex(in.readNBytes(START_BYTES));
        in.reset();
        return start;
    }

    /**
     * Reads the start, and returns the frames from the first on.
     *
     * @param in from {@link #unpacked}
     * @throws InputException for any other kind of file
     */
    public static FrameSource open(String file, InputStream in, Consumer<String> warnings) throws IOException {
        String start = start(in);
        if (start.startsWith("4c4f4747")) {
            return new BlfFrames(file, in, warnings);
        }
        refuseIfKnown(file, start, BINARY);
        in.mark(REWIND_BYTES);
        Function<LineReader, FrameSource> reader = identify(new LineReader(file, in), warnings);
        in.reset();
        // Or the stream would keep all that it reads, up to that size.
        in.mark(0);
        return reader.apply(new LineReader(file, in));
    }

    private static void refuseIfKnown(String file, String start, List<Known> formats) {
        for (Known format : formats) {
            if (format.start.matcher(start).lookingAt()) {
                throw new InputException(file, "this is " + format.name + READ);
            }
        }
    }

    private static Function<LineReader, FrameSource> identify(LineReader lines, Consumer<String> warnings)
            throws IOException {
        boolean onlyRemarks = true;
        for (String read = lines.next(); read != null && lines.line() <= MOST_FIRST_LINES; read = lines.next()) {
            String line = read.strip();
            if (SavvyCanFrames.beginsWith(read)) {
                return SavvyCanFrames.reader(read, lines, warnings);
            }
            refuseIfKnown(lines.file(), line, TEXT);
            if (line.chars().anyMatch(c -> c < ' ' && c != '\t' && c != ESCAPE && c != BELL)) {
                throw new InputException(lines.file(), "this is binary data of an unknown kind" + READ);
            } else if (AscFrames.beginsWith(line)) {
                return all -> new AscFrames(all, warnings);
            } else if (TrcFrames.beginsWith(line)) {
                return all -> new TrcFrames(all, warnings);
            } else if (PythonCanFrames.beginsWith(read)) {
                return all -> new PythonCanFrames(all, warnings);
            } else if (!line.startsWith("#")
                    && CANDUMP.matcher(line.replaceAll("\\x1B\\[[\\d;]*m", "")).find()) {
                GapEvidence gaps = GapEvidence.from(line, lines);
                return all -> new CandumpFrames(all, gaps, warnings);
            }
            onlyRemarks &= line.isEmpty() || line.startsWith("#");
        }
        if (!onlyRemarks) {
            throw new InputException(lines.file(), "this is not a log of a known kind" + READ);
        }
        return all -> new CandumpFrames(all, GapEvidence.none(), warnings);
    }

    /** Says in plain words what is wrong with the compressed data. */
    private static final class Unzipped extends GZIPInputStream {
        Unzipped(InputStream in) throws IOException {
            super(in, 1 << 16);
        }

        @Override
        public int read(byte[] into, int at, int length) throws IOException {
            try {
                return super.read(into, at, length);
            } catch (EOFException | ZipException e) {
                throw new IOException(BAD_GZIP, e);
            }
        }

        /** So that a buffer takes what there is, and a failure comes only after all that could be read. */
        @Override
        public int available() {
            return 0;
        }
    }
}
