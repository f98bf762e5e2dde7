package io.canticle.car.config;

import io.canticle.dbc.Dbc;
import io.canticle.module.Settings;
import io.canticle.text.InputException;
import io.canticle.text.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A configuration's text and the files that it names. Each file is read once and kept, so that the board's twins see
 * the same content, and so that a recording can hold them all.
 */
public final class ConfigText implements Settings.Source {
    private static final int MAX_FILE_BYTES = 32 << 20;

    private final String file;
    private String text;
    private final Path folder;
    private final UnaryOperator<String> loader;
    private final Map<String, String> files = new LinkedHashMap<>();
    private final Map<String, Dbc> dbcs = new HashMap<>();
    private final List<Path> paths = new ArrayList<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    /** Known once the text has been parsed. */
    boolean version1;

    /** Whether the text only stands for a command line, so that errors name options and no lines. */
    boolean fromOptions;

    /** Warnings that the user has already been shown. */
    final Set<String> told = new HashSet<>();

    private ConfigText(String file, String text, Path folder, @Nullable UnaryOperator<String> loader) {
        this.file = file;
        this.text = text;
        this.folder = folder;
        this.loader = loader != null ? loader : name -> TextFile.read(resolve(name), MAX_FILE_BYTES);
    }

    public static ConfigText read(Path file) {
        ConfigText config = new ConfigText(
                file.toString(),
                TextFile.read(file, TomlLimits.MAX_BYTES),
                Objects.requireNonNullElse(file.getParent(), Path.of("")),
                null);
        config.paths.add(file);
        return config;
    }

    /** Text whose files come from the loader. */
    public static ConfigText of(String title, String text, UnaryOperator<String> loader) {
        return new ConfigText(title, text, Path.of(""), loader);
    }

    /** Text that was made here, whose files are relative to the working folder. */
    public static ConfigText generated(String title, String text) {
        return new ConfigText(title, text, Path.of(""), null);
    }

    /** Text that was given in code, whose files are relative to this folder. */
    public static ConfigText inFolder(String title, String text, Path folder) {
        return new ConfigText(title, text, folder, null);
    }

    /** A configuration from a recording, with the copies of the files that the recording kept. */
    public static ConfigText recorded(String file, String text, Map<String, String> files) {
        return new ConfigText(file, text, Path.of(""), name -> {
            String kept = files.get(name);
            if (kept == null) {
                throw new InputException(name, "the recording has no copy of this file");
            }
            return kept;
        });
    }

    @Override
    public String file() {
        return file;
    }

    @Override
    public String read(String name) {
        if (files.containsKey(name)) {
            return files.get(name);
        }
        String content = files.computeIfAbsent(name, loader);
        if (files.values().stream().mapToLong(String::length).sum() > MAX_FILE_BYTES) {
            throw new InputException(name, "with this, the configuration's files are over the limit of 32 MB in all");
        }
        return content;
    }

    @Override
    public Dbc dbc(String name) {
        return dbcs.computeIfAbsent(name, _ -> Dbc.parse(name, read(name)));
    }

    /** For options, whose text can be written only once their DBC has been read. */
    void standForOptions(String toml) {
        text = toml;
        fromOptions = true;
    }

    @Override
    public boolean isVersion1() {
        return version1;
    }

    @Override
    public void warn(String warning) {
        if (!told.contains(warning)) {
            warnings.add(warning);
        }
    }

    /** The set-up's warnings, each once. In a version 1 file, a line on how to upgrade follows them. */
    public List<String> warnings() {
        return warnings.isEmpty() || !version1
                ? List.copyOf(warnings)
                : Stream.concat(
                                warnings.stream(),
                                Stream.of(file + " has version = 1; docs/guides/upgrading.md says how to upgrade it"))
                        .toList();
    }

    /** The path of a file that this configuration names. It is also added to {@link #paths()}. */
    public Path resolve(String name) {
        paths.add(folder.resolve(name));
        return paths.getLast();
    }

    public String text() {
        return text;
    }

    /** The files read so far, keyed by the names that the configuration gives them. */
    public Map<String, String> files() {
        return Collections.unmodifiableMap(files);
    }

    /** Every file on disk that has been used so far. */
    public List<Path> paths() {
        return List.copyOf(paths);
    }
}
