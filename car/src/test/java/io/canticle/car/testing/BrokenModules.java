package io.canticle.car.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.Kind;
import io.canticle.car.config.ModuleConfig;
import io.canticle.car.controls.Cockpit;
import io.canticle.car.controls.DriveLines;
import io.canticle.car.controls.DriverInput;
import io.canticle.car.controls.PedalBox;
import io.canticle.car.signals.DbcSender;
import io.canticle.module.VehicleModule;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** The product's own modules, with one class compiled afresh from its source after some edits. */
public final class BrokenModules extends ClassLoader {
    private static final Pattern MODULES =
            Pattern.compile("io\\.canticle\\.car\\.(controls|inverters|batteries|signals|messages)\\..*");

    /** The simulator knows the modules by these. */
    private static final List<String> SHARED = Stream.of(
                    PedalBox.class, DriveLines.class, Cockpit.class, DriverInput.class, DriverInput.Control.class)
            .map(Class::getName)
            .toList();

    private final Path folder;

    /** The edits are pairs: text that the source has exactly once, and what takes its place. */
    public BrokenModules(String className, List<String> edits, Path folder) throws IOException {
        super(Kind.class.getClassLoader());
        this.folder = folder;
        String source;
        try (Stream<Path> all = Files.walk(Path.of("../car/src/main/java"))) {
            source = Files.readString(all.filter(path -> path.endsWith(className + ".java"))
                    .findFirst()
                    .orElseThrow());
        }
        for (int i = 0; i < edits.size(); i += 2) {
            assertThat(source).containsOnlyOnce(edits.get(i));
            source = source.replace(edits.get(i), edits.get(i + 1));
        }
        Path file = Files.writeString(folder.resolve(className + ".java"), source);
        String[] arguments = {"-proc:none", "-cp", System.getProperty("java.class.path"), "-d", folder + "", file + ""};
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments))
                .isZero();
    }

    /** Has the board make its modules from these classes. */
    public void replaceIn(BoardConfig board) {
        board.modules.replaceAll(
                module -> new ModuleConfig(module.name(), module.kind(), () -> make(module.kind()), module.settings()));
    }

    private VehicleModule make(Kind kind) {
        try {
            VehicleModule original = kind.make();
            return original instanceof DbcSender
                    ? original
                    : (VehicleModule) loadClass(original.getClass().getName())
                            .getConstructor()
                            .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** All the modules are loaded here, since their classes use each other's package-private parts. */
    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!MODULES.matcher(name).matches() || SHARED.contains(name)) {
            return super.loadClass(name, resolve);
        }
        Class<?> loaded = findLoadedClass(name);
        if (loaded != null) {
            return loaded;
        }
        String file = name.replace('.', '/') + ".class";
        try (InputStream in = Files.exists(folder.resolve(file))
                ? Files.newInputStream(folder.resolve(file))
                : getParent().getResourceAsStream(file)) {
            byte[] bytes = in.readAllBytes();
            return defineClass(name, bytes, 0, bytes.length);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
