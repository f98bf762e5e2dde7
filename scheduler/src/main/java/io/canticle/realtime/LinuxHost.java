package io.canticle.realtime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.canticle.linux.Errno;
import io.canticle.linux.ThreadControl;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The real {@link Host}. */
final class LinuxHost implements Host {
    private static final int CAP_IPC_LOCK = 14;

    private final ThreadControl control = new ThreadControl();

    @Override
    public BitSet affinity() {
        return control.affinity(0);
    }

    @Override
    public BitSet isolatedCpus() {
        return parseCpuList(read("/sys/devices/system/cpu/isolated"));
    }

    /** Reads the kernel's notation, such as {@code 1,4-7}. */
    static BitSet parseCpuList(String list) {
        BitSet cpus = new BitSet();
        Matcher range = Pattern.compile("(\\d+)(?:-(\\d+))?").matcher(list);
        while (range.find()) {
            int first = Integer.parseInt(range.group(1));
            cpus.set(first, (range.group(2) == null ? first : Integer.parseInt(range.group(2))) + 1);
        }
        return cpus;
    }

    @Override
    public int pin(int cpu) {
        BitSet one = new BitSet();
        one.set(cpu);
        return control.setAffinity(0, one);
    }

    @Override
    public int takeFifo(int priority) {
        return control.setFifo(priority);
    }

    @Override
    public boolean isFifo() {
        return control.isFifo();
    }

    /** Under a finite limit the lock could succeed now and make a later mapping fail, which would kill the JVM. */
    @Override
    public int lockMemory() {
        Matcher capabilities = Pattern.compile("CapEff:\\s*(\\p{XDigit}+)").matcher(read("/proc/self/status"));
        boolean privileged = capabilities.find() && new BigInteger(capabilities.group(1), 16).testBit(CAP_IPC_LOCK);
        boolean unlimited = Pattern.compile("Max locked memory\\s+unlimited")
                .matcher(read("/proc/self/limits"))
                .find();
        return privileged || unlimited ? control.lockMemory() : -Errno.EPERM;
    }

    @Override
    public int setTimerSlack(long nanos) {
        return control.setTimerSlack(nanos);
    }

    @Override
    public double realtimeShare() {
        long runtimeUs = number("/proc/sys/kernel/sched_rt_runtime_us", 950_000);
        return runtimeUs < 0 ? 1 : Math.min(1, runtimeUs * 1000.0 / throttlePeriodNs());
    }

    @Override
    public long throttlePeriodNs() {
        return 1000 * number("/proc/sys/kernel/sched_rt_period_us", 1_000_000);
    }

    private static long number(String file, long kernelDefault) {
        String text = read(file).strip();
        return text.isEmpty() ? kernelDefault : Long.parseLong(text);
    }

    /** Empty where a container hides the file. */
    private static String read(String file) {
        // A stream, since sysctl files answer only a first read, which readString would make one byte long.
        try (InputStream in = Files.newInputStream(Path.of(file))) {
            return new String(in.readNBytes(1 << 16), ISO_8859_1);
        } catch (IOException e) {
            return "";
        }
    }
}
