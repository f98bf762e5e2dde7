package io.canticle.vcu.record;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.canticle.can.CanFrame;
import io.canticle.text.InputException;
import io.canticle.vcu.config.ConfigText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** The layout of a recording: a header with the configuration, and then records of one size, each with its CRC. */
final class Format {
    static final int VERSION = 1;
    static final int RECORD_BYTES = 28;

    // Kinds of record, beside those of the module host's tap.
    static final int GAP = 100;
    static final int END = 101;

    private static final byte[] MAGIC = "CANTICLE".getBytes(US_ASCII);
    private static final int MAX_HEADER_BYTES = 64 << 20;
    private static final int CHECKED_BYTES = 24;
    private static final int EXTENDED = 0x10;
    private static final int REMOTE = 0x20;

    private final ByteBuffer bytes = ByteBuffer.allocate(RECORD_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    private final CRC32 crc = new CRC32();

    static byte[] header(ConfigText config) {
        JsonObject json = new JsonObject();
        json.addProperty("file", config.file());
        json.addProperty("configuration", config.text());
        JsonObject files = new JsonObject();
        config.files().forEach(files::addProperty);
        json.add("files", files);
        byte[] body = json.toString().getBytes(UTF_8);
        return ByteBuffer.allocate(MAGIC.length + 12 + body.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(MAGIC)
                .putInt(VERSION)
                .putInt(body.length)
                .putInt(crcOf(body))
                .put(body)
                .array();
    }

    static ConfigText readHeader(String file, InputStream in) throws IOException {
        ByteBuffer start = ByteBuffer.wrap(in.readNBytes(MAGIC.length + 12)).order(ByteOrder.LITTLE_ENDIAN);
        if (start.limit() < MAGIC.length + 12 || !start.slice(0, MAGIC.length).equals(ByteBuffer.wrap(MAGIC))) {
            throw new InputException(file, "this is not a recording, or it was cut short in its header");
        }
        int version = start.position(MAGIC.length).getInt();
        if (version != VERSION) {
            throw new InputException(
                    file, "this recording has version " + version + ", and this program reads version " + VERSION);
        }
        byte[] body = in.readNBytes(Math.clamp(start.getInt(), 0, MAX_HEADER_BYTES));
        try {
            if (crcOf(body) == start.getInt()) {
                JsonObject json =
                        JsonParser.parseString(new String(body, UTF_8)).getAsJsonObject();
                Map<String, String> files = new HashMap<>();
                json.getAsJsonObject("files").asMap().forEach((name, text) -> files.put(name, text.getAsString()));
                return ConfigText.recorded(
                        json.get("file").getAsString(),
                        json.get("configuration").getAsString(),
                        files);
            }
        } catch (RuntimeException notOurJson) {
            // Said below.
        }
        throw new InputException(file, "the recording's header is damaged or cut short");
    }

    private static int crcOf(byte[] body) {
        CRC32 whole = new CRC32();
        whole.update(body);
        return (int) whole.getValue();
    }

    /** A record that is no frame has its value as the frame's data. The array is reused. */
    byte[] encode(int kind, int index, CanFrame frame) {
        int flags = frame.length() | (frame.isExtended() ? EXTENDED : 0) | (frame.isRemote() ? REMOTE : 0);
        bytes.clear()
                .put((byte) kind)
                .put((byte) flags)
                .putShort((short) index)
                .putInt(frame.id())
                .putLong(frame.data())
                .putLong(frame.timestampNs());
        return bytes.putInt(check()).array();
    }

    /** Null at the end of the file, and for a record that is cut short or damaged. */
    @Nullable
    Entry read(InputStream in) throws IOException {
        if (in.readNBytes(bytes.array(), 0, RECORD_BYTES) < RECORD_BYTES || bytes.getInt(CHECKED_BYTES) != check()) {
            return null;
        }
        try {
            int flags = bytes.get(1);
            CanFrame frame = new CanFrame()
                    .reset(bytes.getInt(4), (flags & EXTENDED) != 0)
                    .data(flags & 0x0F, bytes.getLong(8))
                    .timestampNs(bytes.getLong(16));
            return new Entry(
                    bytes.get(0),
                    bytes.getShort(2) & 0xFFFF,
                    (flags & REMOTE) != 0 ? frame.remote(flags & 0x0F) : frame);
        } catch (IllegalArgumentException noFrame) {
            return null;
        }
    }

    private int check() {
        crc.reset();
        crc.update(bytes.array(), 0, CHECKED_BYTES);
        return (int) crc.getValue();
    }

    /** One record. */
    record Entry(int kind, int index, CanFrame frame) {
        long value() {
            return frame.data();
        }
    }
}
