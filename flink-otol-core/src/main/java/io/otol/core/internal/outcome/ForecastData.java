package io.otol.core.internal.outcome;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateStream.Stored;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.config.Forecasting;
import io.otol.core.internal.feature.Slot;
import io.otol.core.internal.global.Advice;
import io.otol.core.internal.pipeline.KeyPipeline;
import io.otol.core.internal.pipeline.PipelineScratch;
import io.otol.core.internal.quantile.LabelBounds;
import io.otol.core.internal.quantile.Range;
import io.otol.core.internal.score.ClassProbabilities;
import io.otol.core.internal.stage.Notes;
import io.otol.core.part.Loss;
import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What stands behind a {@code Forecast}, which says what its methods mean. */
public final class ForecastData implements Stored {
    private static final double[] NO_GUESSES = {};

    public final Loss loss;
    public double score;
    public double shadowScore;

    /** The score in the target's units. Most monitors ask for it. */
    private double prediction;

    /** How many times the usual radius its interval has, for an event that lies unusually far ahead. */
    public double widening;

    private Notes notes = Notes.NONE;

    /** The code of the stages that took the notes; 0 if they suit any. */
    private int stagesCode;

    /** Null unless the task is multiclass. */
    public @Nullable ClassProbabilities classProbabilities;

    /** Null for an event without a time, and once the forecast has been stored. */
    public @Nullable Moment moment;

    /** Null unless a global model was asked. */
    public @Nullable Advice advice;

    private final Forecasting settings;
    public long t;
    private boolean notNegative;

    // The monitors fill in the rest, before the forecast leaves its model.
    public double lastLabel = Double.NaN;

    /** What the other naive rules said; empty if it was stored without them. */
    public double[] guesses = NO_GUESSES;

    /** Half the interval's width, before any bound; NaN if there is none. */
    public double radius = Double.NaN;

    /** Null unless it has quantiles. */
    private @Nullable Range range;

    public ForecastData(
            Config config, KeyPipeline stages, double score, PipelineScratch scratch, double widening, Notes notes) {
        this(config);
        moment = scratch.moment();
        t = stages.rounds() + 1;
        stagesCode = stages.pipeline().code;
        setScore(score);
        this.widening = widening;
        this.notes = notes;
        shadowScore = scratch.shadowScore();
        notNegative = scratch.isNotNegative();
        classProbabilities = scratch.classProbabilities();
    }

    /** A blank one, to be read into. */
    public ForecastData(Config config) {
        loss = config.loss();
        settings = config.forecasting();
        classProbabilities = config.multiclass() ? ClassProbabilities.NONE : null;
    }

    /** Takes the score that comes of a global model's advice. */
    public void follow(Advice advice, double score, @Nullable ClassProbabilities classProbabilities) {
        this.advice = advice;
        setScore(score);
        this.classProbabilities = classProbabilities;
    }

    private void setScore(double score) {
        this.score = score;
        prediction = settings.bounds().clip(loss.toPrediction(score));
    }

    public void setNaive(double lastLabel, double[] guesses) {
        this.lastLabel = lastLabel;
        this.guesses = guesses;
    }

    public void setRadius(double radius) {
        this.radius = radius;
    }

    public void setRange(Range range) {
        this.range = range;
    }

    /** Those that were given, and 0 while no label has been negative. */
    public LabelBounds bounds() {
        return notNegative ? settings.bounds().notNegative() : settings.bounds();
    }

    /** Notes find their stage by its position, so a model whose stages have changed goes without. */
    public Notes notesFor(KeyPipeline stages) {
        return stagesCode == 0 || stagesCode == stages.pipeline().code ? notes : Notes.NONE;
    }

    public boolean hasInterval() {
        return !Double.isNaN(radius);
    }

    public double prediction() {
        return prediction;
    }

    public double probability() {
        if (classProbabilities != null) {
            return score;
        }
        return loss.task() == Task.CLASSIFICATION ? loss.probability(score) : Double.NaN;
    }

    public double lower() {
        return range != null
                ? range.lower()
                : settings.bounds().clip(notNegative ? Math.max(0, prediction() - radius) : prediction() - radius);
    }

    public double upper() {
        return range != null ? range.upper() : settings.bounds().clip(prediction() + radius);
    }

    public Map<String, Double> quantiles() {
        return range == null ? Map.of() : range.quantiles();
    }

    public double loss(double label) {
        checkNumbered(classProbabilities != null);
        settings.bounds().check(label);
        return KeyPipeline.checkedLoss(loss, score, KeyPipeline.signedLabel(loss, label), 1);
    }

    public double loss(String label) {
        return requireClassProbabilities().loss(Slot.shorten(label), t);
    }

    /** Whether the key had a label when it was made. */
    public boolean isWarm() {
        return classProbabilities == null ? !Double.isNaN(lastLabel) : classProbabilities.last() >= 0;
    }

    public ClassProbabilities requireClassProbabilities() {
        if (classProbabilities == null) {
            throw new RefusedException("the label is the name of a class, and that needs --task multiclass");
        }
        return classProbabilities;
    }

    public static void checkNumbered(boolean multiclass) {
        if (multiclass) {
            throw new RefusedException("the label is a number, and a multiclass model takes the name of a class");
        }
    }

    @Override
    public void transfer(StateStream state) {
        t = state.count(t);
        setScore(state.number(score));
        shadowScore = state.number(shadowScore);
        lastLabel = state.number(lastLabel);
        radius = state.number(radius);
        widening = state.number(widening);
        notNegative = state.flag(notNegative);
        stagesCode = state.size(stagesCode);
        notes = notes.transfer(state);
        classProbabilities = classProbabilities == null ? null : classProbabilities.transfer(state);
        guesses = state.numbers(guesses);
        advice = state.flag(advice != null)
                ? requireNonNullElse(advice, Advice.NONE).transfer(state)
                : null;
        Map<String, Double> quantiles = new LinkedHashMap<>(quantiles());
        state.each(quantiles, "", state::text, () -> 0.0, state::number);
        range = quantiles.isEmpty()
                ? null
                : new Range(
                        prediction(),
                        state.number(lower()),
                        state.number(upper()),
                        Collections.unmodifiableMap(quantiles));
    }
}
