package io.canticle.car.config;

import io.canticle.module.Settings;
import io.canticle.module.VehicleModule;
import io.canticle.text.InputException;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * {@code [modules.NAME]} or {@code [devices.NAME]}. The module itself reads the rest of the settings.
 *
 * @param kind null for a module from a jar
 */
public record ModuleConfig(String name, @Nullable Kind kind, Supplier<VehicleModule> maker, Settings settings) {
    static ModuleConfig read(
            String name, Settings settings, ConfigText source, Map<Path, ClassLoader> loaders, boolean mayLoadJars) {
        if (!settings.has("jar") && !settings.has("class")) {
            String key = settings.choice(
                    "kind", null, Arrays.stream(Kind.values()).map(Kind::key).toList());
            Kind kind = Kind.valueOf(key.toUpperCase(Locale.ROOT));
            return new ModuleConfig(name, kind, kind::make, settings);
        }
        simulatedAs(settings);
        if (!mayLoadJars) {
            return new ModuleConfig(
                    name,
                    null,
                    () -> {
                        throw settings.error(
                                "jar",
                                "a recording is never trusted to name code to run; give its configuration"
                                        + " with --config");
                    },
                    settings);
        }
        ClassLoader loader = loaderOf(settings.text("class", ""), settings, source, loaders);
        String className = settings.text("class", null);
        return new ModuleConfig(name, null, () -> make(className, loader, settings), settings);
    }

    /** The kind whose simulated device stands at the other end, and reads this module's keys as that kind's. */
    public @Nullable Kind deviceKind() {
        return kind != null ? kind : simulatedAs(settings);
    }

    private static @Nullable Kind simulatedAs(Settings settings) {
        List<String> kinds = List.of("cascadia", "amk", "bamocar", "inverter", "bms", "kclear", "elcon");
        return settings.has("simulated_as")
                ? Kind.valueOf(settings.choice("simulated_as", null, kinds).toUpperCase(Locale.ROOT))
                : null;
    }

    /** A replay makes no device, so a mistake such as a missing jar is thrown only when the device is made. */
    static ModuleConfig readDevice(
            String name, Settings settings, ConfigText source, Map<Path, ClassLoader> loaders, boolean mayLoadJars) {
        try {
            return read(name, settings, source, loaders, mayLoadJars);
        } catch (InputException e) {
            return new ModuleConfig(
                    name,
                    null,
                    () -> {
                        throw e;
                    },
                    settings);
        }
    }

    /**
     * A class on the class path needs no jar. So a JUnit test can run a configuration before its jar has been built.
     */
    private static ClassLoader loaderOf(
            String className, Settings settings, ConfigText source, Map<Path, ClassLoader> loaders) {
        ClassLoader own = ModuleConfig.class.getClassLoader();
        boolean onClassPath = own.getResource(className.replace('.', '/') + ".class") != null;
        if (onClassPath && !settings.has("jar")) {
            return own;
        }
        Path jar = settings.parsed("jar", null, source::resolve);
        if (Files.isRegularFile(jar)) {
            return loaders.computeIfAbsent(jar.toAbsolutePath().normalize(), ModuleConfig::loader);
        }
        if (!onClassPath) {
            throw settings.error(
                    "jar", "there is no file " + jar + "; in a Maven project, mvn package -DskipTests builds it");
        }
        return own;
    }

    private static ClassLoader loader(Path jar) {
        try {
            return new URLClassLoader(new URL[] {jar.toUri().toURL()}, ModuleConfig.class.getClassLoader());
        } catch (IOException e) {
            throw new InputException(jar, e);
        }
    }

    private static VehicleModule make(String className, ClassLoader loader, Settings settings) {
        try {
            return Class.forName(className, true, loader)
                    .asSubclass(VehicleModule.class)
                    .getConstructor()
                    .newInstance();
        } catch (ClassNotFoundException e) {
            throw settings.error("class", "the jar has no class " + className);
        } catch (ClassCastException e) {
            throw settings.error("class", className + " does not implement " + VehicleModule.class.getName());
        } catch (NoSuchMethodException | IllegalAccessException | InstantiationException e) {
            throw settings.error(
                    "class", className + " must be public, with a public constructor that takes no arguments");
        } catch (ReflectiveOperationException | LinkageError e) {
            throw settings.error(
                    "class", className + " could not be made: " + Objects.requireNonNullElse(e.getCause(), e));
        }
    }
}
