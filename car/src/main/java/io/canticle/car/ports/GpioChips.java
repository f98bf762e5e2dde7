package io.canticle.car.ports;

import io.canticle.can.PortException;
import io.canticle.driver.gpio.GpioChip;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds a GPIO chip. Their numbers change between kernels, as a Raspberry Pi 5's did, and their labels do not. */
public final class GpioChips {
    /** The chips behind the headers of a Raspberry Pi 5, a 4, and earlier models. */
    private static final List<String> HEADER_LABELS = List.of("pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835");

    private GpioChips() {}

    /** Opens a chip by its path or its label. With neither, a Raspberry Pi's header, or else the only chip. */
    public static GpioChip open(String name) {
        return GpioChip.open(name.contains("/") ? Path.of(name) : choose(name, labels()));
    }

    private static Map<Path, String> labels() {
        Map<Path, String> labels = new LinkedHashMap<>();
        Stream.of(Objects.requireNonNullElse(new File("/dev").list(), new String[0]))
                .filter(name -> name.matches("gpiochip\\d+"))
                .sorted()
                .map(name -> Path.of("/dev", name))
                .filter(device -> !Files.isSymbolicLink(device))
                .forEach(device -> {
                    try (GpioChip chip = GpioChip.open(device)) {
                        labels.put(device, chip.label());
                    }
                });
        return labels;
    }

    static Path choose(String label, Map<Path, String> labels) {
        List<Path> found = labels.keySet().stream()
                .filter(device -> label.isEmpty()
                        ? labels.size() == 1 || HEADER_LABELS.contains(labels.get(device))
                        : label.equals(labels.get(device)) || device.endsWith(label))
                .toList();
        if (found.size() == 1) {
            return found.getFirst();
        }
        if (labels.isEmpty()) {
            throw new PortException("cannot open GPIO: this machine has no /dev/gpiochip device");
        }
        throw new PortException("cannot tell which GPIO chip is meant; write port = \"gpiochip:PATH\" or"
                + " \"gpiochip:LABEL\" under [gpio], with one of "
                + labels.entrySet().stream()
                        .map(chip -> chip.getKey() + " (" + chip.getValue() + ")")
                        .collect(Collectors.joining(", ")));
    }
}
