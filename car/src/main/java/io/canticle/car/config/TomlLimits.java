package io.canticle.car.config;

/** Limits that keep a TOML file from exhausting the heap or the parser's stack. */
final class TomlLimits {
    static final int MAX_BYTES = 128 << 10;

    /** Levels of tables and arrays. */
    static final int MAX_DEPTH = 16;

    private TomlLimits() {}
}
