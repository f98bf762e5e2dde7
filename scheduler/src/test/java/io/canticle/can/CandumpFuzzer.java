package io.canticle.can;

import static io.canticle.testing.Fuzzing.check;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.text.InputException;
import io.canticle.text.LineReader;
import io.canticle.text.Text;
import io.canticle.text.TextFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Any bytes as a log. Each line is a frame, is refused by its number, or holds none. The stream reads as the whole file
 * does, and a classic frame comes back the same from the writer.
 */
public final class CandumpFuzzer {
    private CandumpFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        try {
            List<String> text = readLines(data);
            LineReader lines = new LineReader("x.log", new ByteArrayInputStream(data));
            CandumpReader log = new CandumpReader(lines);
            BitSet accounted = new BitSet();
            boolean errors = false;
            for (boolean more = true; more; ) {
                try {
                    more = log.next();
                    accounted.set((int) lines.line(), more || accounted.get((int) lines.line()));
                    errors |= more && log.kind() == CandumpReader.Kind.ERROR;
                    if (more) {
                        checkFrame(log);
                    }
                } catch (CandumpReader.MalformedLine e) {
                    check(e.getMessage().startsWith("x.log:" + lines.line() + ": "), "a refusal names its line");
                    check(e.getMessage().equals(Text.printable(e.getMessage())), "a refusal is safe to print");
                    accounted.set((int) lines.line());
                }
            }
            for (int i = 0; i < text.size(); i++) {
                String line = text.get(i).strip();
                boolean detail = errors && !line.contains("#") && !line.contains("[");
                check(accounted.get(i + 1) || line.isEmpty() || line.startsWith("#") || detail, "no line is lost");
            }
        } catch (InputException notText) {
            check(notText.getMessage().startsWith("x.log:"), "a refusal names its file");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<String> readLines(byte[] data) throws IOException {
        LineReader lines = new LineReader("x.log", new ByteArrayInputStream(data));
        List<String> all = new ArrayList<>();
        for (String line = lines.next(); line != null; line = lines.next()) {
            all.add(line);
        }
        UnaryOperator<String> bare = text -> text.replace("\uFEFF", "").stripTrailing();
        check(
                bare.apply(String.join("\n", all)).equals(bare.apply(TextFile.decode(data))),
                "a stream reads as a whole file does");
        return all;
    }

    private static void checkFrame(CandumpReader log) throws IOException {
        check(log.timeNs() >= -1 && log.length() <= log.payload().length, "the time and the length are in range");
        CanFrame frame = new CanFrame();
        if (log.copyTo(frame)) {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            CandumpWriter writer = new CandumpWriter(out, LineFormat.CANDUMP);
            writer.write(1, new byte[] {'a'}, log.timeNs(), frame);
            writer.close();
            CandumpReader back = new CandumpReader(new LineReader("back", new ByteArrayInputStream(out.toByteArray())));
            CanFrame again = new CanFrame();
            check(back.next() && back.copyTo(again) && again.toString().equals(frame.toString()), "a frame comes back");
            check(back.timeNs() == Math.max(log.timeNs(), 0) / 1000 * 1000, "its time comes back in microseconds");
        }
    }

    public static List<byte[]> seeds() {
        String log = """
                # \u00B0
                (1700000000.000001) can0 123#11.22 T
                (1.5) a 1FFFFFFF#R8_9
                (1.5) a 123##F112233445566778899
                (1.5) a 45123#81:00:12345678#1122
                """;
        String screen = """
                  can0  123   [2]  11 22   '."'
                (000.010158) can0 RX - - 1F334455 [3] remote request
                (1970-01-02 00:00:01.5) can0 123 [02] 11 22
                RX0 CF00400 [3] A 10 0
                can0 20000004 [1] 00 ERRORFRAME
                \tcontroller-problem{}
                """;
        return List.of(log.getBytes(UTF_8), screen.getBytes(UTF_8), log.getBytes(UTF_16LE), log.getBytes(ISO_8859_1));
    }
}
