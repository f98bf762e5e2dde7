package io.canticle.vcu.feed;

import io.canticle.car.support.Units;
import io.canticle.module.Tunable;
import io.canticle.text.Quantities;
import io.canticle.text.Text;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.tomlj.Toml;

/** A tunable setting's numbers as people type them, and as a configuration has them. */
public final class SettingText {
    private SettingText() {}

    /**
     * Takes "30", "30 ms", "0, 20, 100", or what the configuration would hold.
     *
     * @throws IllegalArgumentException with the cause, if the setting cannot have this value
     */
    public static double[] parse(Catalog.Setting setting, String typed) {
        Tunable.Range range = setting.range();
        String text = typed.strip().replaceAll("^\\[|,?\\s*]$|[\"']", "").strip();
        // In a curve, a space before a digit also ends a number.
        double[] numbers = (range.curve() ? Stream.of(text.split("\\s*,\\s*|\\s+(?=\\d)", -1)) : Stream.of(text))
                .mapToDouble(item -> number(item, range.unit()))
                .toArray();
        if (!range.allows(numbers, numbers.length)) {
            throw new IllegalArgumentException(Text.quote(typed) + " is out of range; it must be " + describe(range));
        }
        return numbers;
    }

    private static double number(String item, String unit) {
        String text = item.matches("-?[\\d.]+") ? item + " " + unit : item;
        return unit.equals("ms") && !text.startsWith("-")
                ? Quantities.duration(text).toNanos() / 1e6
                : Quantities.inUnit(text, unit);
    }

    public static String describe(Tunable.Range range) {
        String max = (Units.number(range.max()) + " " + range.unit()).strip();
        return range.curve()
                ? "2 to " + Tunable.Range.MAX_NUMBERS + " numbers that begin at " + Units.number(range.min())
                        + " and never fall, up to " + max
                : "from " + Units.number(range.min()) + " to " + max;
    }

    /** Such as {@code filter = "30 ms"}. */
    public static String asToml(Catalog.Setting setting, double[] numbers) {
        String items = Arrays.stream(numbers)
                .mapToObj(
                        number -> quoted((plain(number) + " " + setting.range().unit()).strip()))
                .collect(Collectors.joining(", "));
        return key(setting.key()) + " = " + (setting.range().curve() ? "[" + items + "]" : items);
    }

    /** With the nine decimals that a configuration may have, so that it reads back as the same number. */
    public static String plain(double number) {
        return Units.plain(BigDecimal.valueOf(number).setScale(9, RoundingMode.HALF_EVEN));
    }

    public static String key(String name) {
        return name.matches("[\\w-]+") ? name : quoted(name);
    }

    private static String quoted(String text) {
        return "\"" + Toml.tomlEscape(text) + "\"";
    }

    public static double[] unboxed(List<Double> numbers) {
        return numbers.stream().mapToDouble(number -> number).toArray();
    }
}
