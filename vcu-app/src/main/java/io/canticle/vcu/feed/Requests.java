package io.canticle.vcu.feed;

import io.canticle.car.board.Board;
import io.canticle.car.board.Tuner;
import io.canticle.car.sim.HandControls;
import io.canticle.module.Tunable;
import org.jspecify.annotations.Nullable;

/** Carries out what other processes ask for, one request between two ticks, and tells the feed of the settings. */
final class Requests {
    private final Board[] boards;
    private final HandControls controls;
    private final boolean simulated;
    private final RecordWriter out;
    private volatile @Nullable FeedRequest request;

    Requests(Board[] boards, HandControls controls, boolean simulated, RecordWriter out) {
        this.boards = boards;
        this.controls = controls;
        this.simulated = simulated;
        this.out = out;
    }

    /** Whether the last request has been carried out, so that its object may be used again. From any one thread. */
    boolean isFree() {
        return request == null;
    }

    void submit(FeedRequest next) {
        request = next;
    }

    /** On the loop's thread, after a tick. A changed setting is stamped with the second time. */
    @SuppressWarnings("EnumOrdinal") // Both ends are one version of the program.
    void serve(long tickNs, long nowNs) {
        FeedRequest next = request;
        if (next != null) {
            Tuner.Answer answer = next.kind == FeedRequest.TUNE ? tune(next, nowNs) : control(next);
            out.putLong(next.number).send(Records.ANSWER, answer.ordinal(), tickNs);
            request = null;
        }
    }

    private Tuner.Answer control(FeedRequest next) {
        if (!simulated) {
            return Tuner.Answer.NOT_ALLOWED;
        }
        double[] numbers = next.numbers;
        boolean done =
                switch (next.kind) {
                    case FeedRequest.DRIVE -> next.count == 3 && controls.drive(numbers[0], numbers[1], numbers[2]);
                    case FeedRequest.FAULT -> next.count == 1 && controls.setFault(next.index, numbers[0]);
                    case FeedRequest.MODE -> controls.chooseMode(next.index);
                    case FeedRequest.INPUT -> next.count == 1 && controls.setInput(next.index, numbers[0]);
                    default -> false;
                };
        return done ? Tuner.Answer.DONE : Tuner.Answer.INVALID;
    }

    private Tuner.Answer tune(FeedRequest next, long nowNs) {
        int index = next.index;
        for (Board board : boards) {
            Tuner tuner = board.boot().tuner();
            if (index < tuner.count()) {
                Tuner.Answer answer =
                        board.isRunning() ? tuner.change(index, next.numbers, next.count) : Tuner.Answer.NOT_STARTED;
                if (answer == Tuner.Answer.DONE) {
                    sendSetting(next.index, tuner.tunable(index), nowNs);
                }
                return answer;
            }
            index -= tuner.count();
        }
        return Tuner.Answer.INVALID;
    }

    void sendSettings(long nowNs) {
        int setting = 0;
        for (Board board : boards) {
            Tuner tuner = board.boot().tuner();
            for (int i = 0; i < tuner.count(); i++) {
                sendSetting(setting++, tuner.tunable(i), nowNs);
            }
        }
    }

    private void sendSetting(int setting, Tunable tunable, long nowNs) {
        for (int i = 0; i < Math.min(tunable.count(), Catalog.MAX_VALUES); i++) {
            out.putDouble(tunable.get(i));
        }
        out.send(Records.SETTING, setting, nowNs);
    }
}
