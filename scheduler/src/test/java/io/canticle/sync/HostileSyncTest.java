package io.canticle.sync;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.testing.FreshJvm;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class HostileSyncTest {
    @Test
    void lockingMalformedFramesAndAJumpInTimeAllocateNothing() {
        byte[] seed = SyncFuzzer.seeds().getFirst();
        SyncFuzzer.fuzzerTestOneInput(seed);
        SyncFuzzer rig = new SyncFuzzer(seed[0]);
        ByteBuffer steps = ByteBuffer.wrap(seed);
        assertThat(FreshJvm.allocatedBy(() -> rig.play(steps))).isZero();
        // Two frames are malformed, one pair repeats a counter, and the end of the blur is a second jump.
        assertThat(rig.sync.statistics())
                .returns(4L, SyncStatistics::rejected)
                .returns(2L, SyncStatistics::timeChanges);
    }
}
