package io.canticle.can;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Mode;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.Signal;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/**
 * {@link FrameRing} between its two threads. On x86-64 it fails if the counters are read as plain fields, or the count
 * is published before the frame.
 */
public final class FrameRingStress {
    private FrameRingStress() {}

    /** Frames of every size go through the smallest ring, so that it is often full and wraps inside frames. */
    @JCStressTest
    @Outcome(id = "0, 0", expect = ACCEPTABLE)
    @Outcome(expect = FORBIDDEN, desc = "Frames that were torn or out of order, and frames that were lost")
    @State
    public static class EachFrameArrivesWholeAndOnce {
        private final FrameRing ring = new FrameRing(1);
        private final FrameRing.Reader reader = this::check;
        private int offered;
        private int taken;
        private int wrong;

        @Actor
        public void write() {
            CanFrame frame = new CanFrame();
            int number = 0;
            for (int i = 0; i < 2000; i++) {
                fill(frame, number);
                if (ring.offer(number, frame)) {
                    number++;
                }
            }
            offered = number;
        }

        @Actor
        public void read() {
            for (int i = 0; i < 20_000; i++) {
                ring.drain(reader, 3);
            }
        }

        @Arbiter
        public void judge(II_Result result) {
            ring.drain(reader, Integer.MAX_VALUE);
            result.r1 = wrong;
            result.r2 = offered - taken;
        }

        private static void fill(CanFrame frame, int number) {
            frame.extended(number)
                    .fd(CanFrame.lengthOfCode(8 + number % 8), false)
                    .timestampNs(number);
            for (int i = 0; i < frame.words(); i++) {
                frame.setWord(i, number);
            }
        }

        private void check(int tag, CanFrame frame) {
            boolean whole = tag == taken && frame.id() == taken && frame.timestampNs() == taken;
            for (int i = 0; i < frame.words(); i++) {
                whole &= frame.word(i) == taken;
            }
            wrong += whole ? 0 : 1;
            taken++;
        }
    }

    /** With plain reads, the compiler would look at the counters once and then spin for ever. */
    @JCStressTest(Mode.Termination)
    @Outcome(id = "TERMINATED", expect = ACCEPTABLE)
    @Outcome(id = "STALE", expect = FORBIDDEN, desc = "The reader never saw it")
    @State
    public static class AWaitingReaderSeesTheFrame {
        private final FrameRing ring = new FrameRing(1);

        @Actor
        public void read() {
            while (ring.isEmpty()) {
                // No spin hint, which would itself keep the compiler from moving the read.
            }
        }

        @Signal
        public void write() {
            ring.offer(0, new CanFrame());
        }
    }
}
