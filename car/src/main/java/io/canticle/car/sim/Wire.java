package io.canticle.car.sim;

import io.canticle.car.config.BoardConfig;
import io.canticle.module.LineUse;

/** One of a board's analog channels or GPIO lines. */
public record Wire(BoardConfig board, LineUse.Kind kind, int number) {
    boolean isSimulatedInput() {
        return kind == LineUse.Kind.ANALOG_INPUT
                ? board.adc != null && board.adc.port().isSimulated()
                : kind == LineUse.Kind.INPUT && board.gpio.isSimulated();
    }

    /** The highest reading or level. */
    int highest() {
        return kind == LineUse.Kind.ANALOG_INPUT && board.adc != null ? (1 << board.adc.bits()) - 1 : 1;
    }
}
