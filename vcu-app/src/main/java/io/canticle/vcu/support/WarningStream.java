package io.canticle.vcu.support;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;

/** Says at once that a file can no longer be written, since the run may have hours to go. */
final class WarningStream extends FilterOutputStream {
    private final Path file;
    private final Console console;
    private boolean warned;

    WarningStream(OutputStream out, Path file, Console console) {
        super(out);
        this.file = file;
        this.console = console;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
            out.write(bytes, offset, length);
        } catch (IOException e) {
            if (!warned) {
                warned = true;
                console.warn(file + ": " + e.getMessage() + "; the run goes on without it");
            }
            throw e;
        }
    }
}
