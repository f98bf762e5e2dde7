package io.canticle.vcu.run;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.util.List;

/** Tells whether the JVM is still compiling, by the size of its machine code. */
final class CompiledCode {
    private final List<MemoryPoolMXBean> pools = ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getName().startsWith("Code"))
            .toList();
    private long bytes;

    /** Since the last call. */
    boolean hasChanged() {
        long before = bytes;
        bytes = pools.stream().mapToLong(pool -> pool.getUsage().getUsed()).sum();
        return bytes != before;
    }
}
