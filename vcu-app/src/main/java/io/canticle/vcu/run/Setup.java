package io.canticle.vcu.run;

import io.canticle.vcu.ports.PortSettings;
import java.util.List;
import java.util.function.Consumer;

/** Something to run. It can be wired more than once, so that a twin can warm the code up. */
public interface Setup {
    /** What to call it in the report. */
    String title();

    /** Says what is known to be wrong before the run, and returns false if deadlines are sure to be missed. */
    boolean check(Consumer<String> warnings);

    List<PortSettings> ports();

    Board wire(Wiring wiring);
}
