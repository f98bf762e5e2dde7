package io.canticle.vcu.support;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CodingErrorAction;

/** A buffered writer that makes no garbage, where the JDK's allocates for each write. Its user must synchronize. */
public final class EncodingWriter extends Writer {
    private final OutputStream out;
    private final CharsetEncoder encoder;
    private final CharBuffer characters = CharBuffer.allocate(2048);
    private final ByteBuffer bytes = ByteBuffer.allocate(8192);

    public EncodingWriter(OutputStream out, Charset charset) {
        this.out = out;
        encoder = charset.newEncoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .onUnmappableCharacter(CodingErrorAction.REPLACE);
    }

    @Override
    public void write(char[] text, int from, int length) throws IOException {
        for (int i = from; i < from + length; i++) {
            if (!characters.hasRemaining()) {
                flush();
            }
            characters.put(text[i]);
        }
    }

    /** Keeps back only the first half of a surrogate pair. */
    @Override
    public void flush() throws IOException {
        characters.flip();
        try {
            boolean more;
            do {
                more = encoder.encode(characters, bytes.clear(), false).isOverflow();
                out.write(bytes.array(), 0, bytes.position());
            } while (more);
        } finally {
            characters.compact();
        }
    }

    @Override
    public void close() throws IOException {
        flush();
        out.close();
    }
}
