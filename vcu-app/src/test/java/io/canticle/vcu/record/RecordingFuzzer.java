package io.canticle.vcu.record;

import static io.canticle.testing.Fuzzing.check;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.can.CanFrame;
import io.canticle.car.config.ConfigText;
import io.canticle.module.Tap;
import io.canticle.text.InputException;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Examples;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * Any bytes as a recording. They give an input error or a verdict that agrees with the exit status.
 *
 * <p>A fuzzer cannot make CRCs, so the first byte says what the rest is: a whole file, a header's JSON, or the example
 * car's records without their CRCs.
 */
public final class RecordingFuzzer {
    private static final int CHECKED_BYTES = 24;
    private static final String SMALL = "version = 1\nbuses.a.port = 'sim'\n";

    /** Without telemetry, whose DBC would take most of the time. */
    private static final byte[] CAR = Header.of(
            ConfigText.generated(
                    "car.toml", Examples.read("car.toml").replaceAll("(?s)#[^\n]*|\\[modules.telemetry].*", "")),
            List.of());

    private RecordingFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        if (data.length == 0) {
            return;
        }
        byte[] rest = Arrays.copyOfRange(data, 1, data.length);
        byte[] file = data[0] == 0 ? rest : data[0] == 1 ? header(rest) : withRecords(CAR, rest);
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        try {
            int status = new Replay(new Console(new PrintWriter(out), new PrintWriter(err), false))
                    .run(Path.of("x.rec"), new ByteArrayInputStream(file), null, null);
            boolean sound = out.toString().contains("x.rec: identical")
                    && !err.toString().contains("error: ");
            check(status == (sound ? 0 : 1), "the status agrees with the verdict");
            check(!out.toString().contains("(-"), "no count is negative");
        } catch (InputException e) {
            check(data[0] == 0 || data[0] == 1, "no record is an input error");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static byte[] header(byte[] json) {
        return ByteBuffer.allocate(20 + json.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put("CANTICLE".getBytes(UTF_8))
                .putInt(1)
                .putInt(json.length)
                .putInt(crc(json, 0, json.length))
                .put(json)
                .array();
    }

    static byte[] withRecords(byte[] header, byte[] records) {
        int count = records.length / CHECKED_BYTES;
        ByteBuffer file = ByteBuffer.allocate(header.length + count * Format.RECORD_BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(header);
        for (int at = 0; at < count * CHECKED_BYTES; at += CHECKED_BYTES) {
            file.put(records, at, CHECKED_BYTES).putInt(crc(records, at, CHECKED_BYTES));
        }
        return file.array();
    }

    private static int crc(byte[] bytes, int at, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, at, length);
        return (int) crc.getValue();
    }

    /** Records without their CRCs, each given as its kind, index, id and value. */
    static byte[] records(long... fields) {
        ByteBuffer bytes =
                ByteBuffer.allocate(fields.length / 4 * CHECKED_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; i < fields.length; i += 4) {
            bytes.put((byte) fields[i])
                    .put((byte) (fields[i + 2] > CanFrame.MAX_STANDARD_ID ? 0x18 : 8))
                    .putShort((short) fields[i + 1])
                    .putInt((int) fields[i + 2])
                    .putLong(fields[i + 3])
                    .putLong(0);
        }
        return bytes.array();
    }

    static byte[] smallHeader() {
        return Header.of(ConfigText.generated("x.toml", SMALL), List.of());
    }

    public static List<byte[]> seeds() {
        byte[] start = records(Tap.START, 0, 0, 0, Tap.TICK, 0, 0, 1);
        byte[] inputs = records(Tap.ANALOG, 0, 0, 150, Tap.INPUT, 24, 0, 1, Tap.BUS, 1, 0, 1);
        byte[] frames = records(Tap.RECEIVED, 0, 0x181, 0x30, Tap.RECEIVED, 1, 0x18FF50E5, 0, Tap.SENT, 0, 0x201, 0x90);
        byte[] later = records(Tap.TICK, 0, 0, 50, Tap.OUTPUT, 23, 0, 1, Tap.INSTRUCTION, 1, 0, 1);
        byte[] faults = records(Tap.FAILURE, 1, 0, 0, Tap.TICK, 0, 0, 51, Tap.STALL, 0, 0, 0, Tap.STOP, 0, 0, 0);
        byte[] end = records(Format.END, 0, 0, 0);
        String json = "{\"file\":\"x\",\"more\":[1],\"files\":{\"a\":\"\\u00B0\"},\"configuration\":\""
                + SMALL.replace("\n", "\\n") + "\"}";
        return List.of(
                join(0, withRecords(smallHeader(), start), withRecords(new byte[0], end)),
                join(1, json.getBytes(UTF_8)),
                join(2, start, inputs, frames, later, faults, end));
    }

    private static byte[] join(int mode, byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        all.write(mode);
        Stream.of(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }
}
