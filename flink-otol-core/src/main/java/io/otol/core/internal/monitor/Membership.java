package io.otol.core.internal.monitor;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.global.Advice;
import io.otol.core.internal.global.ClassExpert;
import io.otol.core.internal.global.GroupModel;
import io.otol.core.internal.global.KeyProfile;
import io.otol.core.internal.global.Lesson;
import io.otol.core.internal.global.Question;
import io.otol.core.internal.global.ScoreExpert;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.ForecastData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.score.ClassProbabilities;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.stage.Input;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A key's part in a group. It is stored like a monitor, and idle while the model belongs to no group. */
public final class Membership extends Monitor {
    public static final int TAG = 10;

    /** A key with fewer labels has no past to fit a forecast to. */
    public static final int YOUNG = 14;

    /** A ratio to a usual label near 0 is mostly noise. */
    private static final double MOST_LIFT = 10;

    @Nullable
    public GroupModel group;

    private final Config config;
    private final KeyProfile profile = new KeyProfile();
    private String key = "";

    public Membership(Config config) {
        this.config = config;
    }

    public void join(GroupModel group, String key, long rounds) {
        profile.join(rounds);
        this.group = group;
        this.key = key;
    }

    /**
     * Blends the group's score into a forecast that no monitor has seen yet.
     *
     * @param features null for those that are usual for the key
     */
    public void advise(ForecastData own, @Nullable Fields features, double[] seasonalLabels) {
        if (group == null || !profile.takesAdvice()) {
            return;
        }
        Question question = new Question(
                key,
                profile,
                features == null ? profile.usualFields() : features,
                own.moment,
                config.classifies() ? own.score : own.prediction(),
                seasonalLabels);
        if (group.expert instanceof ClassExpert classes) {
            ClassExpert.Blend blend = classes.advise(question, own.requireClassProbabilities(), own.t);
            own.follow(blend.advice(), blend.chances().highest(), blend.chances());
            return;
        }
        Advice advice = ((ScoreExpert) group.expert).advise(question);
        double score =
                advice.trust() == 0 ? own.score : config.classifies() ? advice.value() : scoreOf(own, advice.value());
        own.follow(advice, Double.isFinite(score) ? score : own.score, null);
    }

    /** By what factor the group expects these fields of a plan to move the key's label from the usual; 1 if it cannot say. */
    public double lift(ForecastData own, Fields plan, Set<String> fields, double[] seasonalLabels) {
        if (group == null || !profile.takesAdvice() || !(group.expert instanceof ScoreExpert expert)) {
            return 1;
        }
        double planned =
                expert.withoutOwn(new Question(key, profile, plan, own.moment, own.prediction(), seasonalLabels));
        double usual = expert.withoutOwn(new Question(
                key, profile, profile.usualIn(plan, fields), own.moment, own.prediction(), seasonalLabels));

        return usual > 0 ? Vectors.clamp(planned / usual, 1 / MOST_LIFT, MOST_LIFT) : 1;
    }

    /** Under a link, such as Poisson's, not every prediction has a score. */
    private double scoreOf(ForecastData own, double prediction) {
        return config.loss().toScore(own.bounds().clip(Vectors.clamp(prediction, -Limits.VALUE, Limits.VALUE)));
    }

    @Override
    void annotate(ForecastData forecast, long time) {
        if (group != null && forecast.advice != null && !forecast.isWarm() && !config.classifies()) {
            forecast.setRadius(((ScoreExpert) group.expert).firstRadius(forecast.prediction(), config.coverage()));
        }
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        if (group == null || outcome.isWithheld) {
            return;
        }
        Moment moment = outcome.moment;
        if (moment != null && moment.cadence().isKnown()) {
            group.noteCadence(moment.cadence());
        }
        ForecastData forecast = outcome.forecast;
        Question question =
                new Question(key, profile, example.features(), moment, forecast.prediction(), Input.NO_LABELS);
        if (forecast.advice == null) {
            profile.learnAlone(question, outcome.className == null ? outcome.label : 0);
        } else {
            group.learn(new Lesson(
                    question,
                    forecast.advice,
                    requireNonNullElse(forecast.classProbabilities, ClassProbabilities.NONE),
                    outcome.label,
                    requireNonNullElse(outcome.className, ""),
                    example.importance()));
        }
    }

    @Override
    void transfer(StateStream state) {
        profile.transfer(state);
    }
}
