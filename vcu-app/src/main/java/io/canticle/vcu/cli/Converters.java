package io.canticle.vcu.cli;

import io.canticle.car.ports.PortName;
import io.canticle.car.support.Units;
import io.canticle.text.Quantities;
import io.canticle.text.Text;
import io.canticle.vcu.run.RunSettings;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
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
            return parse(Quantities::duration, text);
        }
    }

    static final class RunTime implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            return text.equals("forever") ? RunSettings.FOREVER : parse(Quantities::duration, text);
        }
    }

    /** Decimal, or hexadecimal after 0x. */
    static final class Whole implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            if (!text.matches("\\d{1,9}|0[xX]\\p{XDigit}{1,7}")) {
                throw new TypeConversionException(Text.quote(text) + " is not a whole number, such as 240 or 0x0F0");
            }
            return text.matches("\\d+") ? Integer.parseInt(text) : Integer.parseInt(text.substring(2), 16);
        }
    }

    static final class Port implements ITypeConverter<PortName> {
        @Override
        public PortName convert(String text) {
            return parse(PortName::parse, text);
        }
    }

    static final class Frequency implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            return parse(Quantities::frequency, text);
        }
    }

    static final class Share implements ITypeConverter<Double> {
        @Override
        public Double convert(String text) {
            if (!text.matches("\\d{1,3}(\\.\\d{1,6})? ?%?")) {
                throw new TypeConversionException(Text.quote(text) + " is not a percentage");
            }
            return Double.parseDouble(text.replace("%", "")) / 100;
        }
    }

    /** In bytes. */
    static final class Size implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            if (!text.matches("\\d{1,6} ?[MG]B")) {
                throw new TypeConversionException(Text.quote(text) + " is not a size, such as 200MB or 2GB");
            }
            return Long.parseLong(text.replaceAll("\\D", "")) * (text.endsWith("GB") ? 1_000_000_000 : 1_000_000);
        }
    }

    static final class Listener implements ITypeConverter<InetSocketAddress> {
        @Override
        public InetSocketAddress convert(String text) {
            Matcher parts = Pattern.compile("(?:(.+):)?(\\d{1,5})").matcher(text);
            if (parts.matches() && Integer.parseInt(parts.group(2)) <= 0xFFFF) {
                String host = Objects.requireNonNullElse(parts.group(1), "127.0.0.1");
                InetSocketAddress address = new InetSocketAddress(host, Integer.parseInt(parts.group(2)));
                if (!address.isUnresolved()) {
                    return address;
                }
            }
            throw new TypeConversionException(Text.quote(text) + " is not a TCP port, or ADDRESS:PORT of this machine");
        }
    }

    static final class Bitrate implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            return parse(Quantities::bitrate, text);
        }
    }

    static final class DataBitrate implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            return parse(Quantities::dataBitrate, text);
        }
    }
}
