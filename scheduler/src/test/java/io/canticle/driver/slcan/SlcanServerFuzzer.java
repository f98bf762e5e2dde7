package io.canticle.driver.slcan;

import static io.canticle.testing.Fuzzing.check;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.canticle.can.BusRate;
import io.canticle.can.CanFrame;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * Any bytes from a client, in any pieces. Each line gets one answer, just the well-formed frames of an open channel
 * reach the bus, and what is shown to the client reads back as it was.
 *
 * <p>The first byte gives the size of the pieces, whether the bus is CAN FD, and whether the client reads. The rest is
 * what it says.
 */
public final class SlcanServerFuzzer {
    /** Its rings are direct memory, which is too slow to get for each input. */
    private static final SlcanClient SEAT = new SlcanClient();

    private SlcanServerFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        if (data.length == 0) {
            return;
        }
        byte[] said = Arrays.copyOfRange(data, 1, data.length);
        Client client = new Client(said, 1 + (data[0] & 0x3F) * (data[0] & 0x3F), data[0] >= 0);
        List<String> warnings = new ArrayList<>();
        boolean fd = (data[0] & 0x40) != 0;
        ServedConnection connection =
                new ServedConnection(client, SEAT, new BusRate(500_000, fd ? 2_000_000 : 0), warnings::add);
        List<String> onBus = new ArrayList<>();
        for (boolean present = true; present; ) {
            present = connection.serve();
            for (CanFrame frame = SEAT.poll(); frame != null; frame = SEAT.poll()) {
                onBus.add(frame.toString());
                SEAT.show(frame);
            }
        }
        connection.close();
        List<String> lines = SlcanLines.split(said);
        check(onBus.equals(expected(lines, fd)), "just the well-formed frames of an open channel reach the bus");
        check(warnings.size() <= 1, "a client cannot flood the terminal");
        if (client.reads) {
            List<String> heard = SlcanLines.split(client.heard.toByteArray());
            List<String> shown = SlcanLines.frames(client.heard.toByteArray());
            check(new HashSet<>(onBus).containsAll(shown), "frames are shown as they were");
            // Beyond this, the answers to one piece can fill the buffer.
            check(said.length > 4096 || heard.size() - shown.size() == lines.size(), "each line gets one answer");
        }
    }

    private static List<String> expected(List<String> lines, boolean fd) {
        List<String> frames = new ArrayList<>();
        String channel = "C\r";
        boolean rightRate = true;
        boolean rightDataRate = true;
        for (String line : lines) {
            boolean closed = channel.equals("C\r");
            boolean mayOpen = closed && rightRate && rightDataRate;
            boolean setsRate = closed && line.length() == 3 && line.endsWith("\r");
            String frame = SlcanLines.frame(line);
            if (line.equals("C\r") || (mayOpen && (line.equals("O\r") || line.equals("L\r")))) {
                channel = line;
            } else if (setsRate && line.startsWith("S")) {
                rightRate = line.equals("S6\r");
            } else if (setsRate && fd && line.startsWith("Y")) {
                rightDataRate = line.equals("Y2\r");
            } else if (channel.equals("O\r") && frame != null && (fd || !frame.contains("##"))) {
                frames.add(frame);
            }
        }
        return frames;
    }

    public static List<byte[]> seeds() {
        String said = "\rC\rV\rN\rS4\rO\rS5\rS6\rZ1\rO\rt1232AABB\rT1FFFFFFF1FF\r\nr7FF3\rt12\rF\r\007C\rL\rt0010\r";
        String fd = "Y5\rO\rd0010\rC\rY2\rO\rd0010\rB1FFFFFFF9" + "AB".repeat(12) + "\rt0010\r";
        return Stream.of(
                        "\000" + said,
                        "\003" + said,
                        "\277" + said,
                        "\077O\r" + "t0010\r".repeat(300),
                        "\003" + fd,
                        "\103" + fd)
                .map(text -> text.getBytes(ISO_8859_1))
                .toList();
    }

    private static final class Client implements ByteChannel {
        private final ByteBuffer said;
        private final int piece;
        private final boolean reads;
        private final ByteArrayOutputStream heard = new ByteArrayOutputStream();

        Client(byte[] said, int piece, boolean reads) {
            this.said = ByteBuffer.wrap(said);
            this.piece = piece;
            this.reads = reads;
        }

        @Override
        public int read(ByteBuffer into) {
            int size = Math.min(piece, said.remaining());
            into.put(said.slice(said.position(), size));
            said.position(said.position() + size);
            return size == 0 ? -1 : size;
        }

        @Override
        public int write(ByteBuffer from) {
            byte[] bytes = new byte[reads ? from.remaining() : 0];
            from.get(bytes);
            heard.writeBytes(bytes);
            return bytes.length;
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() {}
    }
}
