package io.canticle.vcu.cli;

import io.canticle.vcu.run.RunSettings;
import io.canticle.vcu.support.Units;
import java.time.Duration;
import java.util.function.Function;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** {@link Units} for picocli. */
final class Converters {
    private Converters() {}

    private static <T> T parse(Function<String, T> parser, String text) {
        try {
            return parser.apply(text);
        } catch (IllegalArgumentException e) {
            throw new TypeConversionException(e.getMessage());
        }
    }

    static final class Time implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            return parse(Units::duration, text);
        }
    }

    static final class RunTime implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            return text.equals("forever") ? RunSettings.FOREVER : parse(Units::duration, text);
        }
    }

    static final class Bitrate implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            return parse(Units::bitrate, text);
        }
    }
}
