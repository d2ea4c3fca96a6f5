package io.otol.flink.internal.learn.life;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.otol.core.Example;
import io.otol.core.Model;
import io.otol.core.Restatement;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.EarlierRun;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.LastEventTime;
import io.otol.flink.internal.state.OpenBucket;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.internal.state.RecentRows;
import io.otol.flink.internal.state.RowDigest;
import io.otol.flink.internal.state.Ties;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.util.List;

/** Lets a key go on from an export as if its input had not ended: it makes the {@link Backlog}, takes one up, and tells old rows from new. */
record Continuation(LearningOptions options, Trainer trainer, KeyStore store, HeldLabels held, WaitingRoom room) {
    /** With fewer labels, nothing shows that a key has only one row to a time. */
    private static final int FEWEST_OF_A_TABLE = 3;

    /** Call it before the input's end makes the key learn what it still holds. */
    Backlog backlogOf(Key key, List<Long> inputTimes) throws Exception {
        KeyState state = key.state();
        byte[] bucket = state.tail().isEmpty()
                ? new byte[0]
                : OpenBucket.carriedBy(state.tail().get(0));
        if (bucket.length > 0) {
            trainer.start(key);
        }
        for (Event plan : state.tail().stream().skip(1).toList()) {
            keepPlan(key, plan);
        }
        List<Pending> waiting = room.timedEntries(key);
        boolean learnsMore = state.delayed.size() > 0 || (!waiting.isEmpty() && room.holdsPairs()) || bucket.length > 0;
        return new Backlog(
                learnsMore ? trainer.models().bytes(key) : new byte[0],
                DelayQueue.of(key, store).all(),
                waiting,
                state.copyOfTies(),
                bucket,
                inputTimes,
                state.kept);
    }

    private void keepPlan(Key key, Event plan) {
        try {
            trainer.models().edit(key).plan(requireNonNull(plan.example()).withTime(plan.time()));
        } catch (RefusedException e) {
            // It is rejected in its turn.
        }
    }

    void resume(Key key, ModelExport export, Backlog backlog) throws Exception {
        boolean goesOn = held.takes(backlog.labels())
                && (backlog.waiting().isEmpty() || room.goesByEventTime())
                && (backlog.bucket().length == 0 || OpenBucket.fits(backlog.bucket(), options.bucketSettings()));
        key.state().replaceModel(goesOn && backlog.model().length > 0 ? backlog.model() : export.state());
        if (goesOn) {
            held.resume(key, backlog.labels());
            room.resume(key, backlog.waiting());
        }
        key.state().kept = backlog.kept();
        boolean wasReported = goesOn && backlog.model().length > 0 && !held.isBacktest();
        EarlierRun run = EarlierRun.of(
                lastLearned(key), backlog, wasReported ? backlog.labels().size() : 0);
        key.state().resume(backlog.ties(), run.end == Event.NO_TIME ? null : run);
        if (backlog.ties() != null && !options.isContinued()) {
            key.state().ties().recent = null;
        }
        if (run.end != Event.NO_TIME) {
            key.state().lastEvent.accept(run.end);
        }
    }

    /** Keeps a row that has been used in mind for the next run. Call it before the row has moved the key's time. */
    void remember(Key key, Event event, Example example) {
        if (options.isContinued() && needsRemembering(event)) {
            Ties ties = key.state().ties();
            LastEventTime last = key.state().lastEvent;
            ties.recent = requireNonNullElseGet(
                    ties.recent, () -> new RecentRows(last.isKnown() ? last.time() : Long.MIN_VALUE));
            ties.recent.add(example.time(), event);
        }
    }

    /** Buckets remember their own rows, and a forecast's history its labels. */
    private boolean needsRemembering(Event event) {
        return options.input().buckets() == null
                && (event.hasLabel()
                        ? !options.keepsHistory()
                        : event.id() != null && options.input().waitsForLabels());
    }

    private long lastLearned(Key key) {
        return trainer.models().read(key).lastTime().orElse(Event.NO_TIME);
    }

    /**
     * Deals with the event if it is not new, and says whether it did. The example is the event's, with its time.
     *
     * @throws RefusedException if it is new, and too late to be placed
     */
    boolean takesAsOld(Key key, Event event, Example example) throws Exception {
        EarlierRun run = key.state().earlierRun();
        if (run == null || !example.hasTime()) {
            return false;
        }
        if (example.time() > run.end) {
            if (event.hasLabel()) {
                run.forgetRows();
            }
            return false;
        }
        String id = options.input().waitsForLabels() ? event.id() : null;
        if (example.time() < run.end
                && needsRemembering(event)
                && run.recent.find(example.time(), event).isNew()
                && !(id != null && room.holdsEvent(key, id))) {
            throw new RefusedException(RecentRows.reason(run.end));
        }
        if (!event.hasLabel()) {
            boolean hasWaited = id != null
                    && (example.time() < run.end
                            || room.knows(key, id)
                            || (room.holdsPairs() && example.time() <= lastLearned(key)));
            if (hasWaited) {
                trainer.announce(key, event, trainer.predict(key, example, event), Double.NaN);
                trainer.digests().totals().repeated++;
            }
            return hasWaited;
        }
        Restatement found = id != null && room.holdsEvent(key, id)
                ? Restatement.NEW
                : run.strikeOff(RowDigest.of(event, example))
                        ? Restatement.REPEATED
                        : restate(key, event, example, run);
        trainer.digests().totals().repeated += found == Restatement.REPEATED ? 1 : 0;
        trainer.digests().totals().restated += found == Restatement.RESTATED ? 1 : 0;
        return found != Restatement.NEW;
    }

    private Restatement restate(Key key, Event event, Example example, EarlierRun run) {
        Model model = trainer.models().edit(key);
        Ties ties = key.state().ties();
        boolean isTable = !ties.hasTied() && model.rounds() >= FEWEST_OF_A_TABLE && options.keepsHistory();
        // The digests have told every row of the last time, unless the export is too old to have any.
        if (example.time() == run.end && !isTable && ties.holdsLabelAt(run.end)) {
            return Restatement.NEW;
        }
        return model.restate(example, event.label(), !ties.hasTied());
    }
}
