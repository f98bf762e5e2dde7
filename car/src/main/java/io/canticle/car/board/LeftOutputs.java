package io.canticle.car.board;

import io.canticle.can.PortException;
import io.canticle.car.config.ConfigText;
import io.canticle.car.ports.GpioChips;
import io.canticle.driver.gpio.GpioChip;
import io.canticle.text.InputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Lowers the outputs that a killed run left driven, as a Raspberry Pi's kernel lets it.
 *
 * <p>This must work when the configuration does not, so the text is searched and not parsed: every key that ends in
 * {@code gpio} or {@code gpios} names lines. A wrong guess does no harm, since a line is touched only if it is an
 * output already and nobody holds it.
 */
public final class LeftOutputs {
    private static final Pattern COMMENT = Pattern.compile("#.*");
    private static final Pattern PORT =
            Pattern.compile("\\bpi4j(?!:)|(/dev/gpiochip\\d++|gpiochip\\d++)|gpiochip(?::([^\"'\\s\\x00]++))?");
    private static final Pattern LINES = Pattern.compile(
            "(?<!\\bint_|button_|\\bshutdown_|\\bstop_)gpios?[\"']?\\s*+[=:][\\s\"']*+(\\[[\\w\\s,+\"']*+|\\+?\\w++)");
    private static final Pattern NUMBER = Pattern.compile("\\b(?:0x(\\p{XDigit}{1,3})|(\\d{1,4}))\\b");
    private static final Pattern DIGIT_SEPARATOR = Pattern.compile("(?<=\\d)_(?=\\d)");

    /** The GPIO chip that a text names, and the lines that may be its outputs. */
    record Named(String chip, List<Integer> lines) {}

    private LeftOutputs() {}

    /** Never throws. What goes wrong with the chip or a line is passed on, and the other lines are still lowered. */
    public static void lower(Path configuration, Consumer<String> warnings) {
        Consumer<String> problems =
                cause -> warnings.accept("outputs that an earlier run left may still be high: " + cause);
        try {
            // A pipe can be read only once.
            if (Files.isRegularFile(configuration)) {
                find(ConfigText.read(configuration).text()).ifPresent(named -> lower(named, problems));
            }
        } catch (InputException e) {
            // It names no output that could be lowered, and the command that reads it next says what is wrong.
        } catch (PortException e) {
            problems.accept(String.valueOf(e.getMessage()));
        }
    }

    /** Empty if the text names no real GPIO. */
    static Optional<Named> find(String text) {
        String keys = COMMENT.matcher(text).replaceAll("");
        // A chip that is named outranks the bare word, which may also be part of some other name.
        Optional<String> chip = PORT.matcher(keys)
                .results()
                .map(port -> Objects.requireNonNullElse(port.group(1), Objects.requireNonNullElse(port.group(2), "")))
                .min(Comparator.comparing(String::isEmpty));
        List<Integer> lines = LINES.matcher(keys)
                .results()
                .map(value -> DIGIT_SEPARATOR.matcher(value.group(1)).replaceAll(""))
                .flatMap(value -> NUMBER.matcher(value).results())
                .map(number -> number.group(1) != null
                        ? Integer.parseInt(number.group(1), 16)
                        : Integer.parseInt(number.group(2)))
                .distinct()
                .toList();
        return chip.map(name -> new Named(name, lines));
    }

    private static void lower(Named named, Consumer<String> problems) {
        try (GpioChip chip = GpioChips.open(named.chip)) {
            for (int line : named.lines) {
                try {
                    if (chip.state(line) == GpioChip.LineState.LEFT_AS_OUTPUT) {
                        chip.output(line).set(false);
                    }
                } catch (PortException e) {
                    problems.accept(String.valueOf(e.getMessage()));
                }
            }
        }
    }
}
