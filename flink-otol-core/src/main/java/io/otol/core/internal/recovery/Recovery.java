package io.otol.core.internal.recovery;

import static io.otol.core.internal.recovery.RecoveryMemo.CHALLENGER;
import static io.otol.core.internal.recovery.RecoveryMemo.RESERVED;
import static java.util.Objects.requireNonNullElseGet;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.paper.Step;
import io.otol.core.internal.paper.Tempered;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Widenable;
import io.otol.core.part.Loss;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a model from staying wrong. When an audit finds a {@link Symptom}, a challenger learns beside the champion, and
 * takes over only if it is clearly better. So a false alarm costs time, and changes no prediction. The deposed model stays
 * in reserve for a while, since what looked like a change may be a night or a weekend.
 *
 * <p>It stands around every stage that standardises.
 */
public final class Recovery extends Widenable implements Stage {
    /** The events between audits. A power of two. */
    private static final int WINDOW = 128;

    /** A challenger has so many events to win. */
    private static final int TRIAL = 4 * WINDOW;

    /** A challenger wins with this share of the champion's loss. A smaller gain is not worth all that the champion knows. */
    private static final double WINNING_SHARE = 0.75;

    /** In log loss. Between two of a rare class, a model that has never seen one is surely better, but only by a trifle. */
    private static final double LEAST_LEAD = 3;

    /** Longer than a weekend of readings by the minute. */
    private static final int RESERVE = 64 * WINDOW;

    /** A narrow column that a trial excused is tried again after so many events, as it may have come to matter. A power of two. */
    private static final int EXCUSE = 128 * WINDOW;

    private final Recoverable.Maker maker;
    private final RangeAudit ranges = new RangeAudit();

    /** Null for the paper's algorithms on a convex loss: how they follow a drift is theirs to say. On another, the slope can vanish. */
    private final @Nullable ErrorAudit errors;

    private Candidate champion;

    /** The champion's stage, and whether it is the key's first. They spare most events two cache misses, as does the next. */
    private Recoverable stage;

    private boolean isFirst;

    /** Whether the audit of ranges may have suspects. */
    private boolean watches = true;

    private @Nullable Contender challenger;
    private @Nullable Contender reserve;

    /** What the challenger is tried for. */
    private Symptom tried = Symptom.NONE;

    private Recovery(Recoverable.Maker maker, Candidate champion) {
        this.maker = maker;
        errors = maker.config().automatic() || !maker.config().loss().isConvex() ? new ErrorAudit() : null;
        crown(champion);
    }

    private void crown(Candidate winner) {
        champion = winner;
        stage = winner.stage();
        isFirst = winner.born() == 0;
    }

    public static Stage around(Recoverable.Maker maker, Recoverable stage) {
        return new Recovery(maker, new Candidate(stage, 0, 0));
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        RecoveryMemo memo = (RecoveryMemo) blank;
        if (memo.event() != input) {
            memo.setEvent(input);
        }
        if (isFirst && earlier == Notes.NONE) {
            stage.predict(input, earlier, memo);
            memo.births[0] = 0;
        } else {
            Notes own = notesOf(champion, earlier);
            champion.predict(input, own == null ? Notes.NONE : own, memo);
            memo.births[0] = (double) champion.born();
        }
        predictWith(challenger, CHALLENGER, earlier, memo);
        predictWith(reserve, RESERVED, earlier, memo);
        return memo;
    }

    /** A contender sits out a late label whose event it never saw: it would know later labels than the champion did. */
    private static void predictWith(@Nullable Contender contender, int position, Notes earlier, RecoveryMemo memo) {
        Notes own = contender == null ? null : notesOf(contender.model, earlier);
        memo.births[1 + position] = -1;
        if (contender != null && own != null) {
            contender.model.predict(memo.event(), own, memo.contender(position));
            memo.births[1 + position] = (double) contender.model.born();
        }
    }

    /** Null if the model was not there when the event was first predicted. */
    private static @Nullable Notes notesOf(Candidate model, Notes earlier) {
        double[] births = earlier.own();
        for (int i = 0; i < births.length; i++) {
            if (births[i] == (double) model.born()) {
                return earlier.base(i);
            }
        }
        return earlier == Notes.NONE || (births.length == 0 && model.born() == 0) ? earlier : null;
    }

    @Override
    public boolean learn(Memo predicted, Label label) {
        RecoveryMemo memo = (RecoveryMemo) predicted;
        if (!stage.learn(memo, label)) {
            return false;
        }
        Input event = memo.event();
        watches = watches && ranges.observe(event.features(), label.value(), stage);
        // The first prediction knew nothing, and its error is just the label's size.
        if (errors != null && event.round() > 1) {
            errors.observe(label.importance() * error(memo.score(), label.value()));
        }
        if (challenger != null || reserve != null) {
            learnWith(challenger, CHALLENGER, memo, label);
            learnWith(reserve, RESERVED, memo, label);
            compare(label.isLate());
        }
        if ((event.round() & (WINDOW - 1)) == 0) {
            audit(event);
        }
        return true;
    }

    /** On the scale of a residual, whatever the loss. */
    private double error(double score, double label) {
        Loss loss = maker.config().loss();
        return loss.dependsOnResidualOnly() ? Math.abs(label - score) : Math.sqrt(loss.value(score, label));
    }

    /** A loss that flattens out would hide how much better a contender is. */
    private double cost(double score, double label) {
        Loss loss = maker.config().loss();
        return !loss.isConvex() && loss.dependsOnResidualOnly() ? Math.abs(label - score) : loss.value(score, label);
    }

    private void learnWith(@Nullable Contender contender, int position, RecoveryMemo memo, Label label) {
        if (contender != null && memo.hasPredicted(position)) {
            RecoveryMemo own = memo.contender(position);
            contender.score(cost(own.score(), label.value()), cost(memo.score(), label.value()));
            // One that would diverge skips the event: only the champion may refuse it.
            contender.model.stage().learn(own, label);
        }
    }

    private void compare(boolean late) {
        double lead = maker.config().automatic() && maker.config().classifies() ? LEAST_LEAD : 0;
        if (reserve != null && reserve.wins(1, lead, false)) {
            promote(reserve.model);
            reserve = null;
        } else if (challenger != null && challenger.wins(WINNING_SHARE, lead, late)) {
            // The oldest model knows the most, so it keeps its place in reserve.
            reserve = reserve == null ? new Contender(champion, RESERVE) : reserve.anew();
            promote(challenger.model);
        } else if (challenger != null && challenger.isOver()) {
            if (errors != null && tried == Symptom.HIGH_ERROR) {
                errors.clear();
            }
            challenger = null;
            tried = Symptom.NONE;
        }
        if (reserve != null && reserve.isOver()) {
            reserve = null;
        }
    }

    private void promote(Candidate winner) {
        crown(winner);
        challenger = null;
        tried = Symptom.NONE;
        ranges.clear();
    }

    private void audit(Input event) {
        Config config = maker.config();
        // A theorem speaks of one unbroken run, and a user's own learner is not ours to replace.
        if (config.followsTheory() || config.custom() != null) {
            return;
        }
        Symptom narrow = ranges.close();
        Symptom high = errors == null ? Symptom.NONE : errors.close(stage.inverseDeviationOfLabel());
        if (narrow != Symptom.NONE && narrow.compareTo(tried) >= 0) {
            ranges.excuse(narrow, stage);
            challenge(narrow, event);
        } else if (high.compareTo(tried) > 0 || (high == Symptom.FALLEN_ERROR && tried == high)) {
            challenge(high, event);
        }
        if ((event.round() & (EXCUSE - 1)) == 0) {
            ranges.forgetExcuses();
        }
        ranges.open(event.features().length);
        watches = true;
    }

    private void challenge(Symptom symptom, Input event) {
        Step.Kind step = maker.config().stepKind();
        // The matrix of ONS and AdaGrad never forgets, so a copy would stay slow.
        boolean copies = symptom == Symptom.NARROW_FEATURE && step != Step.Kind.NEWTON && step != Step.Kind.ADAGRAD;
        challenger = new Contender(copies ? restandardisedCopy(event) : freshModel(event), TRIAL);
        tried = symptom;
    }

    /** It keeps all that was learned of the other features, of the seasons and of the terms. */
    private Candidate restandardisedCopy(Input event) {
        StateWriter out = new StateWriter(null);
        stage.transfer(out);
        Recoverable copy = out.reread().part(maker.createBare());
        ranges.restandardise(copy);
        return new Candidate(copy, event.round(), champion.missed());
    }

    private Candidate freshModel(Input event) {
        Recoverable fresh =
                maker.createBare().widened(Shape.of(event.features().length, event.index(), event.randomSeed()));
        if (fresh.lead() instanceof Tempered next && lead() instanceof Tempered last) {
            // The path length is a figure of the key's whole life.
            next.path().add(last.path());
        }
        return new Candidate(fresh, event.round(), event.round());
    }

    @Override
    public void transfer(StateStream state) {
        crown(champion.transfer(state));
        ranges.transfer(state);
        if (errors != null) {
            errors.transfer(state);
        }
        tried = state.constant(tried);
        Supplier<Contender> blank = () -> new Contender(new Candidate(maker.createBare(), 0, 0), 0);
        challenger = tried == Symptom.NONE ? null : state.part(requireNonNullElseGet(challenger, blank));
        reserve = state.optional(reserve, blank);
    }

    @Override
    public Stage asPrior() {
        return new Recovery(maker, champion);
    }

    @Override
    public Stage widened(Shape shape) {
        Recovery wider = copy();
        wider.crown(champion.widened(shape));
        wider.challenger = challenger == null ? null : challenger.widened(shape);
        wider.reserve = reserve == null ? null : reserve.widened(shape);

        return wider;
    }

    @Override
    public Explanation explain(Shape shape) {
        return stage.explain(shape);
    }

    @Override
    public Stage lead() {
        return stage.lead();
    }
}
