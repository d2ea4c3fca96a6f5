package io.otol.flink.internal.output.encode;

import io.otol.core.DcRisk;
import io.otol.core.Metrics;
import io.otol.core.Scorer.Sum;
import io.otol.core.Skill;
import io.otol.core.Verdict;
import io.otol.core.part.Task;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.text.Encodings;
import io.otol.flink.internal.text.RecordLimit;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyForecast;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.Origin;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Locale;

/** The fields of each output record. They are part of the interface: add, but never rename. */
public final class OutputFields {

    private OutputFields() {}

    /** Those of {@code --predictions}. */
    public static void prediction(Prediction value, JsonLine line) throws IOException {
        line.key(value.key());
        line.text("id", value.id());
        if (value.time() != Event.NO_TIME) {
            line.count("ts", value.time());
        }
        line.count("t", value.t());
        line.number("prediction", value.prediction());
        line.number("probability", value.probability());
        if (value.label() != null) {
            line.label("label", value.label());
        }
        if (!value.probabilities().isEmpty()) {
            line.map("probabilities", value.probabilities());
        }
        line.number("lower", value.lower());
        line.number("upper", value.upper());
        if (value.yText() != null) {
            line.label("y", value.yText());
        } else {
            line.number("y", value.y());
        }
        line.number("loss", value.loss());
        if (!value.kept().isEmpty()) {
            line.verbatim("kept", value.kept());
        }
    }

    static void forecast(KeyForecast value, JsonLine line) throws IOException {
        line.key(value.key());
        line.count("from", value.from());
        line.count("step", value.step());
        line.count("ts", value.time());
        line.number("prediction", value.prediction());
        line.number("lower", value.lower());
        line.number("upper", value.upper());
    }

    /** Those of {@code --metrics}. */
    public static void metrics(KeyMetrics value, JsonLine line) throws IOException {
        Metrics metrics = value.metrics();
        line.key(value.key());
        line.count("t", metrics.t());
        line.number("avgLoss", metrics.avgLoss());
        line.number("recentLoss", metrics.recentLoss());
        line.number("ogdLoss", metrics.ogdLoss());
        line.number("lastLabelLoss", metrics.lastLabelLoss());
        skill(metrics.skill(), line);
        warm(metrics.warm(), line);
        line.number("mae", metrics.mae());
        line.number("recentMae", metrics.recentMae());
        line.number("rmse", metrics.rmse());
        line.number("recentRmse", metrics.recentRmse());
        line.number("coverage", metrics.coverage());
        line.number("logLoss", metrics.logLoss());
        line.number("recentLogLoss", metrics.recentLogLoss());
        line.number("accuracy", metrics.accuracy());
        line.number("recentAccuracy", metrics.recentAccuracy());
        line.number("dRegret", metrics.dRegret());
        line.text("dRegretKind", metrics.regretKind());
        line.number("regretBound", metrics.regretBound());
        line.text("brokenAssumption", metrics.brokenAssumption());
        risk(metrics.dcRisk(), line);
        line.number("pathLength", metrics.pathLength());
        line.number("squaredPathLength", metrics.squaredPathLength());
        line.count("reflections", metrics.reflections());
        line.flagIfSet("drift", value.drift());
        line.count("drifts", metrics.drifts());
        line.countIfAny("lastDrift", metrics.lastDrift());
        line.countIfAny("pending", value.pending());
        line.countIfAny("expired", value.expired());
    }

    /** Those of {@code --rejected}, with the whole record. */
    public static void rejection(Rejection value, JsonLine line) throws IOException {
        rejection(value, line, Integer.MAX_VALUE);
    }

    static void rejection(Rejection value, JsonLine line, int mostBytes) throws IOException {
        line.text("reason", value.reason());
        line.key(value.key());
        Origin origin = value.origin();
        if (origin != null) {
            byte[] raw = Arrays.copyOf(origin.raw(), Math.min(mostBytes, origin.raw().length));
            line.text("source", origin.source());
            line.text("raw", Encodings.decode(raw));
            line.text(
                    "rawBase64",
                    Encodings.isUtf8(raw) ? null : Base64.getEncoder().encodeToString(raw));
            line.flagIfSet(
                    "truncated",
                    raw.length < origin.raw().length || value.reason().equals(RecordLimit.TOO_LARGE));
        }
    }

    /** Those of {@code --summary}. */
    public static void summary(Digest digest, JsonLine line, Task task) throws IOException {
        Totals totals = digest.totals;
        line.count("events", totals.events);
        line.count("learned", totals.learned());
        line.count("rejected", digest.rejected.count);
        line.count("keys", totals.keys);
        line.count("lateLabels", totals.lateLabels);
        line.count("expired", totals.expired);
        line.count("drifts", totals.scorer.count(Sum.DRIFTS));
        line.number("avgLoss", totals.scorer.mean(Sum.LOSS));
        line.number("ogdLoss", totals.scorer.mean(Sum.OGD_LOSS));
        line.number("lastLabelLoss", totals.scorer.mean(Sum.LAST_LABEL_LOSS));
        skill(totals.scorer.skill(), line);
        warm(totals.scorer.warm(), line);
        line.text("verdict", digest.verdict().toString());
        line.text(
                "baselineVerdict",
                digest.baselineVerdict().map(Verdict::toString).orElse(null));
        line.count("keysBetter", digest.ratios.better());
        line.count("keysWorse", digest.ratios.worse());
        line.number("dRegret", totals.scorer.sum(Sum.REGRET));
        line.number("ogdDRegret", totals.scorer.sum(Sum.OGD_REGRET));
        risk(totals.scorer.dcRisk(), line);
        if (task == Task.REGRESSION) {
            line.number("mae", totals.scorer.mean(Sum.ABSOLUTE_ERROR));
            line.number("rmse", totals.scorer.rmse());
            line.number("coverage", totals.scorer.coverage());
        } else {
            line.number("logLoss", totals.scorer.mean(Sum.LOG_LOSS));
            line.number("accuracy", totals.scorer.mean(Sum.CORRECT));
        }
    }

    private static void skill(Skill skill, JsonLine line) throws IOException {
        againstNaive(skill, line);
        line.number("precision", skill.precision());
        line.number("recall", skill.recall());
        line.number("auc", skill.auc());
        line.number("baselineLoss", skill.baselineLoss());
    }

    private static void againstNaive(Skill skill, JsonLine line) throws IOException {
        line.text(
                "naive", Double.isNaN(skill.naiveLoss()) ? null : skill.naive().toString());
        line.number("naiveLoss", skill.naiveLoss());
        line.number("r2", skill.r2());
    }

    private static void warm(Skill warm, JsonLine line) throws IOException {
        line.generator().writeObjectFieldStart("warm");
        line.count("events", warm.events());
        line.number("avgLoss", warm.loss());
        line.number("ogdLoss", warm.ogdLoss());
        againstNaive(warm, line);
        line.number("mae", warm.mae());
        line.number("rmse", warm.rmse());
        line.number("logLoss", warm.logLoss());
        line.number("accuracy", warm.accuracy());
        line.number("baselineLoss", warm.baselineLoss());
        line.generator().writeEndObject();
    }

    private static void risk(DcRisk risk, JsonLine line) throws IOException {
        line.generator().writeObjectFieldStart("dcRisk");
        line.number("value", risk.value());
        line.text("kind", risk.isExact() ? "exact" : "estimated");
        line.text("comparator", risk.comparator().name().toLowerCase(Locale.ROOT));
        line.number("lower", risk.lower());
        line.number("upper", risk.upper());
        line.generator().writeEndObject();
    }
}
