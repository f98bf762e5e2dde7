package io.canticle.service;

import static io.canticle.testing.Fuzzing.check;

import io.canticle.can.CanFrame;
import io.canticle.can.IdFilter;
import io.canticle.module.ModuleContext;
import io.canticle.module.ModuleHost;
import io.canticle.module.Settings;
import io.canticle.module.VehicleModule;
import io.canticle.sim.VirtualClock;
import io.canticle.testing.FakePort;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Any frames on the service ids, to a board and to the tools that ask. Every request for the board is answered in full
 * or counted, at a bounded rate, and only a whole instruction with its address reaches a module.
 *
 * <p>The first byte says whether instructions are on. A step is a wait in milliseconds, an id, a length, and 8 bytes.
 */
public final class ServiceFuzzer {
    private static final int STEP_BYTES = 11;
    private static final int ADDRESS = 5;
    private static final long MS = 1_000_000;
    private static final Request EVERYBODY =
            new Request(false, Request.ANY, Request.ANY, Request.ANY, Request.ANY, Request.ANY, 0);

    private final VirtualClock clock = new VirtualClock();
    private final FakePort port = new FakePort(clock);
    private final CanFrame frame = new CanFrame();
    private final boolean instructionsOn;
    private final ServiceAgent agent;
    private final Muster muster;
    private long requests;
    private long instructions;
    private long answers;
    private int promised;
    private long repliedNs = -2 * MS;
    long carriedOut;

    ServiceFuzzer(int mode) {
        instructionsOn = (mode & 1) != 0;
        ModuleHost host = ModuleHost.builder(Duration.ofMillis(10), clock)
                .bus("can0", port, false, IdFilter.all())
                .module("a", new Part(1), Settings.of(Map.of()))
                .module("b", new Part(2), Settings.of(Map.of("instruction_offset", 4)))
                .build();
        host.start();
        agent = new ServiceAgent(host, port, clock, new ServiceAgent.Identity(ADDRESS, instructionsOn, 1), () -> 3);
        muster = new Muster(port, new int[] {1, 63}, 3, 0);
        port.onSent(this::onReply);
    }

    public static void fuzzerTestOneInput(byte[] data) {
        if (data.length == 0) {
            return;
        }
        ServiceFuzzer rig = new ServiceFuzzer(data[0]);
        RollCall call = new RollCall(EVERYBODY, 0xFF);
        rig.port.onReceived(call::onFrame);
        rig.play(ByteBuffer.wrap(data));
        List<Reply> replies = call.replies();
        for (int address : new int[] {1, 63}) {
            List<Reply> own =
                    replies.stream().filter(reply -> reply.address() == address).toList();
            check(
                    rig.muster.isMissing(address) == own.stream().noneMatch(reply -> reply.sync() == 3),
                    "a muster misses those who did not answer as asked");
            check(
                    call.sharedAddresses().contains(address)
                            == (own.stream().map(Reply::boot).distinct().count() > 1),
                    "an address is shared if two boots answer for it");
            check(!own.isEmpty() || !call.incompleteAddresses().contains(address), "silence is no part of an answer");
        }
    }

    /** Allocates nothing. */
    void play(ByteBuffer steps) {
        for (int at = 1; at + STEP_BYTES <= steps.limit(); at += STEP_BYTES) {
            pass(steps.get(at) & 0x7F);
            int shape = steps.get(at + 2);
            frame.extended(Request.ID + (steps.get(at + 1) & 0x7F))
                    .data(Math.min(shape & 0x0F, 8), Long.reverseBytes(steps.getLong(at + 3)));
            port.feed(shape < 0 ? frame.remote(frame.length()) : frame);
            if (frame.id() == Request.ID && frame.dataLength() > 2) {
                boolean ours = frame.getByte(2) == ADDRESS;
                requests += ours || frame.getByte(2) == 0xFF ? 1 : 0;
                instructions += ours && frame.dataLength() == 8 && frame.getByte(0) == 2 ? 1 : 0;
            }
        }
        pass(400);
        check(answers + agent.ignored() == requests && promised == 0, "each request is answered in full, or counted");
        check(answers <= clock.nanoTime() / (50 * MS) + 1, "20 requests a second are served at most");
        check(carriedOut <= (instructionsOn ? instructions : 0), "only instructions for this board are carried out");
    }

    private void pass(int millis) {
        for (int i = 0; i < millis; i++) {
            clock.advance(MS);
            agent.poll();
            port.poll();
        }
    }

    private void onReply(CanFrame reply) {
        check(reply.id() == Request.ID + ADDRESS && reply.dataLength() == 8, "a reply is whole and on the board's id");
        check(clock.nanoTime() - repliedNs >= 2 * MS, "replies are 2 ms apart");
        repliedNs = clock.nanoTime();
        boolean first = reply.getByte(1) == 0;
        check(first == (promised == 0), "as many frames follow as the first says");
        promised = first ? reply.getByte(3) : promised - 1;
        answers += first ? 1 : 0;
    }

    public static List<byte[]> seeds() {
        String steps = "0100080107FFFFFFFFFF00" // a roll call
                + "400008020805FFFFFF0501" // an instruction
                + "010008020805FFFFFF0501" // and its repeat
                + "0100030209050000000000" // too short
                + "010108FF00000101031234" // replies of two boards with one address
                + "010108FF01010100034321";
        return Stream.of("01", "00")
                .map(mode -> HexFormat.of().parseHex(mode + steps))
                .toList();
    }

    private final class Part implements VehicleModule {
        private final int type;

        Part(int type) {
            this.type = type;
        }

        @Override
        public void init(ModuleContext context) {
            context.describe(1, type);
            context.instructions(4);
        }

        @Override
        public boolean instruction(int code, int argument) {
            // The host would catch what is thrown here, so a bad call spoils the count.
            carriedOut += code >= 0 && code < 4 && argument >= 0 && argument <= 0xFF ? 1 : 1_000_000;
            return argument % 2 == 1;
        }
    }
}
