package io.canticle.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads a whole text file as editors save it: UTF-8 or UTF-16, with or without a mark, or else Windows-1252. */
public final class TextFile {
    private TextFile() {}

    /**
     * The file's text, with every line ending as {@code \n}.
     *
     * @throws InputException if it cannot be read or has more than {@code maxBytes}
     */
    public static String read(Path file, int maxBytes) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = Files.size(file) > maxBytes ? null : in.readNBytes(maxBytes + 1);
            if (bytes == null || bytes.length > maxBytes) {
                throw new InputException(
                        file.toString(), "the file is larger than the limit of " + (maxBytes >> 20) + " MB");
            }
            return decode(bytes);
        } catch (IOException e) {
            throw new InputException(file, e);
        }
    }

    /** As {@link #read}, for bytes from elsewhere. */
    public static String decode(byte[] bytes) {
        Charset wide = wideCharset(bytes);
        String text = wide != null ? new String(bytes, wide) : narrow(bytes);
        return (text.startsWith("\uFEFF") ? text.substring(1) : text)
                .replace("\r\n", "\n")
                .replace('\r', '\n');
    }

    /** All of our formats begin with ASCII, so UTF-16 with no mark shows in where its zero byte falls. */
    static @Nullable Charset wideCharset(byte[] start) {
        if (start.length < 2) {
            return null;
        }
        if ((start[0] == (byte) 0xFF && start[1] == (byte) 0xFE) || (start[0] > 0 && start[1] == 0)) {
            return UTF_16LE;
        }
        return (start[0] == (byte) 0xFE && start[1] == (byte) 0xFF) || (start[0] == 0 && start[1] > 0)
                ? UTF_16BE
                : null;
    }

    static String narrow(byte[] bytes) {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException notUtf8) {
            int mark = bytes.length >= 3 && bytes[0] == (byte) 0xEF && bytes[1] == (byte) 0xBB ? 3 : 0;
            return new String(bytes, mark, bytes.length - mark, Charset.forName("windows-1252"));
        }
    }
}
