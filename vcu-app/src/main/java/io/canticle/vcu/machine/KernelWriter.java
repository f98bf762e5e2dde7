package io.canticle.vcu.machine;

import java.io.IOException;

/** Changes the running kernel. An exception's message is the kernel's reason for refusing. */
public interface KernelWriter {
    /** The file is named as for {@code KernelFiles}. */
    void write(String file, String value) throws IOException;

    void setFifo(int thread, int priority) throws IOException;

    void pin(int thread, int cpu) throws IOException;
}
