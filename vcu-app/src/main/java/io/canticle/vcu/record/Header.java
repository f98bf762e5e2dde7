package io.canticle.vcu.record;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import com.google.gson.stream.MalformedJsonException;
import io.canticle.car.config.ConfigText;
import io.canticle.text.InputException;
import io.canticle.vcu.support.JsonFile;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * The start of a recording: its version, and the configuration with the files that it names.
 *
 * <p>Numbers are little-endian, and each CRC is the CRC-32 of zlib. Version 2 lacks the kinds of record 16 to 19, and
 * version 1 also {@code tunables}, the kinds 13 to 15, and CAN FD frames.
 *
 * <table>
 * <caption>Layout</caption>
 * <tr><th>Offset <th>Bytes <th>Content
 * <tr><td>0 <td>8 <td>{@code CANTICLE} in ASCII
 * <tr><td>8 <td>4 <td>The version, 3
 * <tr><td>12 <td>4 <td>The length n of the JSON
 * <tr><td>16 <td>4 <td>The CRC of the JSON
 * <tr><td>20 <td>n <td>JSON in UTF-8: {@code file}, the configuration's name; {@code configuration}, its text; {@code
 *     files}, the text of each file by its name; and {@code tunables}, the names of the settings that can change
 * </table>
 */
final class Header {
    private static final int VERSION = 3;
    private static final byte[] MAGIC = "CANTICLE".getBytes(US_ASCII);
    private static final int FIXED_BYTES = 20;
    private static final int MAX_JSON_BYTES = 64 << 20;

    /** @param tunables the names that the records of changed settings refer to; empty in version 1 */
    record Contents(int version, ConfigText config, List<String> tunables) {}

    private Header() {}

    static boolean isRecording(byte[] start) {
        return Arrays.equals(Arrays.copyOf(start, MAGIC.length), MAGIC);
    }

    static byte[] of(ConfigText config, List<String> tunables) {
        JsonObject json = new JsonObject();
        json.addProperty("file", config.file());
        json.addProperty("configuration", config.text());
        JsonObject files = new JsonObject();
        config.files().forEach(files::addProperty);
        json.add("files", files);
        json.add("tunables", JsonFile.array(tunables, JsonPrimitive::new));
        byte[] body = json.toString().getBytes(UTF_8);
        if (body.length > MAX_JSON_BYTES) {
            throw new InputException(config.file(), "with its files, this is over the 64 MB that a recording can hold");
        }
        CRC32 crc = new CRC32();
        crc.update(body);
        return ByteBuffer.allocate(FIXED_BYTES + body.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(MAGIC)
                .putInt(VERSION)
                .putInt(body.length)
                .putInt((int) crc.getValue())
                .put(body)
                .array();
    }

    /** The JSON is read as a stream, so a wrong length in the header costs no memory. */
    static Contents read(String file, InputStream in) throws IOException {
        ByteBuffer start = ByteBuffer.wrap(in.readNBytes(FIXED_BYTES)).order(ByteOrder.LITTLE_ENDIAN);
        if (start.limit() < FIXED_BYTES || !start.slice(0, MAGIC.length).equals(ByteBuffer.wrap(MAGIC))) {
            throw new InputException(file, "this is not a recording, or it was cut short in its header");
        }
        int version = start.position(MAGIC.length).getInt();
        if (version < 1 || version > VERSION) {
            throw new InputException(
                    file, "this recording has version " + version + ", and this program reads 1 to " + VERSION);
        }
        long length = Integer.toUnsignedLong(start.getInt());
        if (length > MAX_JSON_BYTES) {
            throw new InputException(file, "the recording's header is damaged: it claims more than the limit of 64 MB");
        }
        Body body = new Body(in, (int) length);
        try {
            Contents contents = parse(version, new JsonReader(new InputStreamReader(body, UTF_8)));
            if (contents != null && body.left == 0 && (int) body.crc.getValue() == start.getInt()) {
                return contents;
            }
        } catch (MalformedJsonException | EOFException | IllegalStateException notOurJson) {
            // Reported by the throw below.
        } catch (OutOfMemoryError e) {
            throw new InputException(file, e);
        }
        throw new InputException(file, "the recording's header is damaged or cut short");
    }

    /** Null if a part is missing. */
    private static @Nullable Contents parse(int version, JsonReader json) throws IOException {
        json.setStrictness(Strictness.STRICT);
        String name = null;
        String text = null;
        Map<String, String> files = new HashMap<>();
        List<String> tunables = new ArrayList<>();
        json.beginObject();
        while (json.hasNext()) {
            switch (json.nextName()) {
                case "file" -> name = json.nextString();
                case "configuration" -> text = json.nextString();
                case "files" -> {
                    json.beginObject();
                    while (json.hasNext()) {
                        files.put(json.nextName(), json.nextString());
                    }
                    json.endObject();
                }
                case "tunables" -> {
                    json.beginArray();
                    while (json.hasNext()) {
                        tunables.add(json.nextString());
                    }
                    json.endArray();
                }
                default -> json.skipValue();
            }
        }
        json.endObject();
        return name == null || text == null || json.peek() != JsonToken.END_DOCUMENT
                ? null
                : new Contents(version, ConfigText.recorded(name, text, files), tunables);
    }

    /** The next bytes of a stream and no more, with their CRC. */
    private static final class Body extends InputStream {
        private final InputStream in;
        private final CRC32 crc = new CRC32();
        private int left;

        Body(InputStream in, int length) {
            this.in = in;
            left = length;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] into, int at, int length) throws IOException {
            int count = left == 0 ? -1 : in.read(into, at, Math.min(length, left));
            if (count > 0) {
                crc.update(into, at, count);
                left -= count;
            }
            return count;
        }
    }
}
