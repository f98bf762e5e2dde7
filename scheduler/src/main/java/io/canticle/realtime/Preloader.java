package io.canticle.realtime;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.Internal;
import java.io.IOException;
import java.io.InputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.classfile.constantpool.PoolEntry;
import java.lang.classfile.constantpool.StringEntry;
import java.security.CodeSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Loads, ahead of the first tick, the classes and string constants that code would otherwise reach for on its first
 * run. Loading a class from a jar takes a millisecond or so and allocates, and fault paths are the ones that no
 * warm-up visits. The optimizing compiler also interns a class's strings on whichever thread made it hot.
 *
 * <p>Keep the object for as long as the loop runs: it holds the strings.
 */
public final class Preloader {
    private final Set<String> prefixes = new HashSet<>();
    private final Set<@Nullable CodeSource> sources = new HashSet<>();
    private final List<String> loaded = new ArrayList<>();
    private final Set<String> seen = new HashSet<>();

    @SuppressWarnings("ModifiedButNotUsed") // The JVM's table of interned strings holds them only weakly.
    private final List<String> strings = new ArrayList<>();

    /** Follows references only into these packages and those below them. */
    public Preloader(String... packages) {
        Arrays.stream(packages).forEach(this::include);
    }

    /** Follows references into one more package. Returns this. */
    @CanIgnoreReturnValue
    public Preloader include(String packageName) {
        prefixes.add(packageName + ".");
        return this;
    }

    /** Initializes these classes and, in turn, all that they name. Returns this. */
    @CanIgnoreReturnValue
    public Preloader load(Class<?>... roots) {
        for (Class<?> root : roots) {
            Deque<String> names = new ArrayDeque<>(List.of(root.getName()));
            while (!names.isEmpty()) {
                String name = names.pop();
                if (seen.add(name)) {
                    loaded.add(name);
                    load(name, root.getClassLoader(), names);
                }
            }
        }
        return this;
    }

    /** As {@link #load}, and also follows references to the classes of the root's own jar or folder. Returns this. */
    @CanIgnoreReturnValue
    @Internal
    public Preloader loadWithOwnClasses(Class<?> root) {
        sources.add(root.getProtectionDomain().getCodeSource());
        return load(root);
    }

    /** The names of the classes that it has initialized. */
    @Internal
    public List<String> loaded() {
        return List.copyOf(loaded);
    }

    private void load(String name, ClassLoader loader, Deque<String> names) {
        try (InputStream in =
                Class.forName(name, true, loader).getResourceAsStream("/" + name.replace('.', '/') + ".class")) {
            if (in != null) {
                scanConstants(in.readAllBytes(), loader, names);
            }
        } catch (ClassNotFoundException | LinkageError | IOException e) {
            // A class that cannot be loaded now cannot be on the loop's path either.
        }
    }

    private void scanConstants(byte[] classFile, ClassLoader loader, Deque<String> names) {
        for (PoolEntry entry : ClassFile.of().parse(classFile).constantPool()) {
            if (entry instanceof StringEntry text) {
                strings.add(text.stringValue().intern());
            } else if (entry instanceof ClassEntry type) {
                String name = type.asInternalName().replace('/', '.');
                if (isOfASource(name, loader) || prefixes.stream().anyMatch(name::startsWith)) {
                    names.push(name);
                }
            }
        }
    }

    /**
     * Resolves a class now. Even for a loaded JDK class, the first lookup runs the user's class loader in Java code.
     */
    private boolean isOfASource(String name, ClassLoader loader) {
        try {
            CodeSource source =
                    Class.forName(name, false, loader).getProtectionDomain().getCodeSource();
            return source != null && sources.contains(source);
        } catch (ClassNotFoundException | LinkageError e) {
            // An optional library that is absent.
            return false;
        }
    }
}
