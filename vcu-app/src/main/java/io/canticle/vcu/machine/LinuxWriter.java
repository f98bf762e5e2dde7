package io.canticle.vcu.machine;

import io.canticle.linux.Errno;
import io.canticle.linux.ThreadControl;
import io.canticle.realtime.KernelFiles;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.BitSet;
import java.util.Objects;

/** Changes this machine's kernel. */
public final class LinuxWriter implements KernelWriter {
    @Override
    public void write(String file, String value) throws IOException {
        try {
            Files.writeString(KernelFiles.HOST.root().resolve(file), value + "\n", StandardOpenOption.WRITE);
        } catch (AccessDeniedException e) {
            throw new IOException("Permission denied", e);
        } catch (FileSystemException e) {
            throw new IOException(Objects.requireNonNullElse(e.getReason(), "it is gone"), e);
        }
    }

    @Override
    public void setFifo(int thread, int priority) throws IOException {
        require(new ThreadControl().setFifo(thread, priority));
    }

    @Override
    public void pin(int thread, int cpu) throws IOException {
        BitSet one = new BitSet();
        one.set(cpu);
        require(new ThreadControl().setAffinity(thread, one));
    }

    private static void require(int result) throws IOException {
        if (result < 0) {
            throw new IOException(Errno.describe(result));
        }
    }
}
