package io.canticle.realtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.Internal;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the kernel says in {@code proc} and {@code sys}, below a root folder. Not for the loop's thread. */
@Internal
public record KernelFiles(Path root) {
    public static final KernelFiles HOST = new KernelFiles(Path.of("/"));

    /** Empty if there is no such file. */
    public String read(String file) {
        // Use a stream: a sysctl file answers only the first read, and readString's first read is one byte.
        try (InputStream in = Files.newInputStream(root.resolve(file))) {
            return new String(in.readNBytes(1 << 16), UTF_8).strip();
        } catch (IOException absent) {
            return "";
        }
    }

    /** The first group of the pattern's first match in the file. */
    public String find(String file, String pattern, String otherwise) {
        Matcher found = Pattern.compile(pattern).matcher(read(file));
        return found.find() ? found.group(1) : otherwise;
    }

    public boolean hasCapability(int capability) {
        return new BigInteger(find("proc/self/status", "CapEff:\\s*(\\p{XDigit}+)", "0"), 16).testBit(capability);
    }

    /** One of this process's soft limits, such as "Max locked memory": a number, "unlimited" or "unknown". */
    public String limit(String name) {
        return find("proc/self/limits", name + "\\s+(\\S+)", "unknown");
    }

    /** The names in a folder that match, in order. Empty if there is no such folder. */
    public List<String> list(String folder, String regex) {
        return Stream.of(
                        Objects.requireNonNullElse(root.resolve(folder).toFile().list(), new String[0]))
                .filter(Pattern.compile(regex).asMatchPredicate())
                .sorted()
                .toList();
    }

    /** The CPUs that a file lists. */
    public BitSet cpus(String file) {
        return parseCpuList(read(file));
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
}
