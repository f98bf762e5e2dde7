package io.canticle.car.inverters;

import io.canticle.can.CanFrame;
import io.canticle.car.messages.NeededValues;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Value;
import java.time.Duration;
import java.util.function.LongConsumer;

/** Receives an inverter's fixed frames of eight bytes, and names one that torque needs and that does not come. */
final class StatusFrames {
    private final ModuleContext context;
    private final Event unsound;
    private final NeededValues needed;

    StatusFrames(ModuleContext context) {
        this.context = context;
        unsound = context.fault("ignored a frame that does not have 8 bytes");
        needed = new NeededValues(context, "does not come, and another module needs it");
    }

    /** The handler sets the first of the values, if there are any, and the others follow from that. */
    void on(int id, String name, Duration period, LongConsumer handler, Value... values) {
        context.bus().expect(name, new CanFrame().standard(id).data(8, 0), period);
        context.bus().on(id, false, frame -> {
            if (frame.dataLength() == 8) {
                handler.accept(frame.data());
            } else {
                unsound.reportOnceASecond();
            }
        });
        if (values.length > 0) {
            needed.addIfRead("the frame \"%s\", id 0x%03X,".formatted(name, id), values[0], values);
        }
    }

    /** Call it in each step. */
    void check() {
        needed.check();
    }
}
