package io.canticle.module;

import static io.canticle.module.HostRig.TICK;
import static io.canticle.module.HostRig.TICK_NS;
import static io.canticle.testing.Frames.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.canticle.can.CanFrame;
import io.canticle.module.HostRig.Tapped;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What a host tells the plan, the recorder and the page of its modules. */
class HostFactsTest {
    private final HostRig rig = new HostRig();
    private Value own;
    private Event hot;

    private final ModuleHost host = rig.build(
            context -> {
                own = context.publish("heat", "C", TICK.multipliedBy(3));
                hot = context.fault("is hot");
                context.tunable("gain", "2 %", "%", 1, 10);
                context.output("lamp");
                context.bus().on(0x181, false, _ -> {});
                Outbox torque = context.bus().outbox("torque", frame("201#00")).commandsTorque();
                context.bus().every(TICK, "send", torque::send).sends(torque);
            },
            Map.of("lamp", 5));

    @Test
    void itsFramesPinsAndBuses() {
        HostedModule module = host.modules().getFirst();
        assertThat(module.busName()).contains("can0");
        assertThat(module.sentFrames()).map(CanFrame::id).containsExactly(0x201);
        assertThat(module.motors()).isEmpty();
        assertThat(host.torqueFrames()).map(frame -> frame.frame().id()).containsExactly(0x201);
        assertThat(host.lineUses()).map(LineUse::number).containsExactly(5);
        assertThat(host.filters().get("can0").accepts(frame("181#"))).isTrue();
        assertThat(host.filters().get("can0").accepts(frame("182#"))).isFalse();
    }

    @Test
    void aReportComesWithItsTimeAndValue() {
        host.start();
        rig.ticks(2);
        hot.report(91);
        List<String> reports = new ArrayList<>();
        host.drainReports((event, timeNs, value) -> reports.add(event.text() + " " + timeNs / TICK_NS + " " + value));
        assertThat(reports).containsExactly("a: is hot 2 91.0");
    }

    @Test
    void aChangedSettingIsRecordedWhole() {
        host.start();
        rig.tapped.clear();
        assertThat(host.tune(1, new double[] {3}, 1)).isFalse();
        assertThat(host.tune(0, new double[] {3}, 1)).isTrue();
        assertThat(rig.tapped)
                .containsExactly(new Tapped(Tap.TUNE, 0, 1), new Tapped(Tap.NUMBER, 0, Double.doubleToLongBits(3)));
    }

    @Test
    void aPlaybackStartsTheModules() {
        assertThat(host.playback().receivers(0, frame("181#"))).hasSize(1);
        assertThat(host.isStarted()).isTrue();
    }

    @Test
    void onlyItsPublisherSaysWhetherAValueIsCritical() {
        assertThat(own.maxAgeNs()).isEqualTo(3 * TICK_NS);
        assertThat(own.critical(true).isCritical()).isTrue();
        assertThat(own.critical(false).isCritical()).isFalse();
        Value read = new Value(new ValueCell("b.heat", new TickTime(TICK_NS)), "a");
        assertThatIllegalStateException().isThrownBy(() -> read.critical(true));
    }
}
