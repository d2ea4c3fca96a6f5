package io.otol.core.internal.outcome;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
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
public final class ForecastData {
    private static final double[] NO_GUESSES = {};

    final Loss loss;
    public final double score;
    public final double shadowScore;

    /** How many times the usual radius its interval has, for an event that lies unusually far ahead. */
    public final double widening;

    private final Notes notes;

    /** The code of the stages that took the notes; 0 if they suit any. */
    private final int stagesCode;

    /** Null unless the task is multiclass. */
    public final @Nullable ClassProbabilities classProbabilities;

    /** Null for an event without a time, and once the forecast has been stored. */
    public final @Nullable Moment moment;

    /** Null unless a global model was asked. */
    public final @Nullable Advice advice;

    private final Forecasting settings;
    private final long t;
    private final boolean notNegative;

    // The monitors fill in the rest, before the forecast leaves its model.
    private double lastLabel = Double.NaN;
    private double[] guesses = NO_GUESSES;
    private double radius = Double.NaN;

    /** Null unless it has quantiles. */
    private @Nullable Range range;

    public ForecastData(
            Config config, KeyPipeline stages, double score, PipelineScratch scratch, double widening, Notes notes) {
        loss = config.loss();
        settings = config.forecasting();
        moment = scratch.moment();
        t = stages.rounds() + 1;
        stagesCode = stages.stagesCode();
        this.score = score;
        this.widening = widening;
        this.notes = notes;
        shadowScore = scratch.shadowScore();
        notNegative = scratch.isNotNegative();
        classProbabilities = scratch.classProbabilities();
        advice = null;
    }

    private ForecastData(
            ForecastData own, Advice advice, double score, @Nullable ClassProbabilities classProbabilities) {
        loss = own.loss;
        settings = own.settings;
        moment = own.moment;
        t = own.t;
        widening = own.widening;
        notes = own.notes;
        stagesCode = own.stagesCode;
        shadowScore = own.shadowScore;
        notNegative = own.notNegative;
        this.advice = advice;
        this.score = score;
        this.classProbabilities = classProbabilities;
    }

    public ForecastData(Config config, StateReader in) {
        loss = config.loss();
        settings = config.forecasting();
        moment = null;
        t = in.count();
        score = in.number();
        shadowScore = in.number();
        lastLabel = in.number();
        radius = in.number();
        widening = in.number();
        notNegative = in.flag();
        stagesCode = in.size();
        notes = Notes.read(in);
        classProbabilities = config.multiclass() ? ClassProbabilities.read(in) : null;
        guesses = in.numbers();
        advice = in.flag() ? Advice.read(in) : null;
        Map<String, Double> quantiles = new LinkedHashMap<>();
        for (int left = in.length(); left > 0; left--) {
            quantiles.put(in.text(), in.number());
        }
        range = quantiles.isEmpty()
                ? null
                : new Range(prediction(), in.number(), in.number(), Collections.unmodifiableMap(quantiles));
        in.finish();
    }

    /** With the score that comes of a global model's advice. */
    public ForecastData following(Advice advice, double score, @Nullable ClassProbabilities classProbabilities) {
        return new ForecastData(this, advice, score, classProbabilities);
    }

    public void setNaive(double lastLabel, double[] guesses) {
        this.lastLabel = lastLabel;
        this.guesses = guesses;
    }

    public double lastLabel() {
        return lastLabel;
    }

    /** What the other naive rules said; empty if it was stored without them. */
    public double[] guesses() {
        return guesses;
    }

    public void setRadius(double radius) {
        this.radius = radius;
    }

    /** Half the interval's width, before any bound; NaN if there is none. */
    public double radius() {
        return radius;
    }

    /** Those that were given, and 0 while no label has been negative. */
    public LabelBounds bounds() {
        return notNegative ? settings.bounds().notNegative() : settings.bounds();
    }

    public void setRange(Range range) {
        this.range = range;
    }

    /** Notes find their stage by its position, so a model whose stages have changed goes without. */
    public Notes notesFor(KeyPipeline stages) {
        return stagesCode == 0 || stagesCode == stages.stagesCode() ? notes : Notes.NONE;
    }

    public boolean hasInterval() {
        return !Double.isNaN(radius);
    }

    public long t() {
        return t;
    }

    public double prediction() {
        return settings.bounds().clip(loss.toPrediction(score));
    }

    public double naiveMean() {
        return guesses.length == 0 || classProbabilities != null ? Double.NaN : loss.toPrediction(guesses[0]);
    }

    public Map<String, Double> probabilities() {
        return classProbabilities == null ? Map.of() : classProbabilities.byClass();
    }

    public @Nullable String label() {
        return classProbabilities == null ? null : classProbabilities.likeliest();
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

    public byte[] toBytes() {
        StateWriter out = new StateWriter(null);
        out.count(t);
        out.number(score);
        out.number(shadowScore);
        out.number(lastLabel);
        out.number(radius);
        out.number(widening);
        out.flag(notNegative);
        out.count(stagesCode);
        notes.write(out);
        if (classProbabilities != null) {
            classProbabilities.write(out);
        }
        out.numbers(guesses);
        out.flag(advice != null);
        if (advice != null) {
            advice.write(out);
        }
        out.count(quantiles().size());
        quantiles().forEach((level, value) -> {
            out.text(level);
            out.number(value);
        });
        if (!quantiles().isEmpty()) {
            out.number(lower());
            out.number(upper());
        }
        return out.toBytes();
    }
}
