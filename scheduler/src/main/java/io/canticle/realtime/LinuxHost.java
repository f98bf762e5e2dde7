package io.canticle.realtime;

import io.canticle.linux.Errno;
import io.canticle.linux.ThreadControl;
import java.util.BitSet;

/** The real {@link Host}. */
final class LinuxHost implements Host {
    private static final int CAP_IPC_LOCK = 14;
    private static final KernelFiles KERNEL = KernelFiles.HOST;

    private final ThreadControl control = new ThreadControl();

    @Override
    public BitSet affinity() {
        return control.affinity(0);
    }

    @Override
    public BitSet isolatedCpus() {
        return KERNEL.cpus("sys/devices/system/cpu/isolated");
    }

    @Override
    public int pin(int cpu) {
        BitSet one = new BitSet();
        one.set(cpu);
        return control.setAffinity(0, one);
    }

    @Override
    public int takeFifo(int priority) {
        return control.setFifo(0, priority);
    }

    @Override
    public boolean isFifo() {
        return control.isFifo(0);
    }

    /** Tries only if there is no limit. Under a finite one, a later mapping could fail and kill the JVM. */
    @Override
    public int lockMemory() {
        boolean unlimited = KERNEL.limit("Max locked memory").equals("unlimited");
        return unlimited || KERNEL.hasCapability(CAP_IPC_LOCK) ? control.lockMemory() : -Errno.EPERM;
    }

    @Override
    public int setTimerSlack(long nanos) {
        return control.setTimerSlack(nanos);
    }

    @Override
    public double realtimeShare() {
        long runtimeUs = number("proc/sys/kernel/sched_rt_runtime_us", 950_000);
        return runtimeUs < 0 ? 1 : Math.min(1, runtimeUs * 1000.0 / throttlePeriodNs());
    }

    @Override
    public long throttlePeriodNs() {
        return 1000 * number("proc/sys/kernel/sched_rt_period_us", 1_000_000);
    }

    private static long number(String file, long kernelDefault) {
        String text = KERNEL.read(file);
        return text.isEmpty() ? kernelDefault : Long.parseLong(text);
    }
}
