package io.canticle.car.search;

import io.canticle.car.sim.WireNames;
import io.canticle.car.sim.WiredSwitch;
import io.canticle.car.support.Units;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The car's switches but for the start button, as columns of an inputs file. Those of one value share a column. */
public record SwitchColumns(List<WiredSwitch> switches, WireNames names) {
    String firstRows() {
        return "time_s,apps1_pct,apps2_pct,brake_pct,start_button"
                + headings().map(name -> "," + name).collect(Collectors.joining()) + "\n0,0,0,0,0"
                + cells(_ -> false) + "\n";
    }

    private Stream<String> headings() {
        return switches.stream().map(WiredSwitch::column).distinct();
    }

    /** Each has a comma in front. */
    String cells(Predicate<WiredSwitch> closed) {
        return headings()
                .map(name -> {
                    List<WiredSwitch> sharing = switches.stream()
                            .filter(each -> each.column().equals(name))
                            .toList();
                    double cell = sharing.stream()
                            .filter(closed)
                            .findFirst()
                            .map(WiredSwitch::closed)
                            .orElse(sharing.getFirst().open());
                    return "," + (Double.isNaN(cell) ? "" : Units.plain(BigDecimal.valueOf(cell)));
                })
                .collect(Collectors.joining());
    }
}
