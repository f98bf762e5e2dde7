package io.canticle.car.controls;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** A module that makes one value from others. The simulator works back through it, to bring that value about. */
public interface Derived {
    /**
     * That one value is made from another, by their names.
     *
     * @param backwards from what is wanted of the made value to what the source must be
     */
    record Link(String made, String source, DoubleUnaryOperator backwards) {}

    /** After set-up. */
    List<Link> links();
}
