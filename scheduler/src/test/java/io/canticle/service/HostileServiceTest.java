package io.canticle.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.testing.FreshJvm;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class HostileServiceTest {
    @Test
    void goodRepeatedAndBrokenRequestsAllocateNothing() {
        byte[] seed = ServiceFuzzer.seeds().getFirst();
        ServiceFuzzer.fuzzerTestOneInput(seed);
        ServiceFuzzer rig = new ServiceFuzzer(seed[0]);
        ByteBuffer steps = ByteBuffer.wrap(seed);
        assertThat(FreshJvm.allocatedBy(() -> rig.play(steps))).isZero();
        assertThat(rig.carriedOut).isOne();
    }
}
