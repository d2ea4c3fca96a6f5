package io.otol.flink.internal.learn.life;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.serial.JavaObjects;
import io.otol.flink.internal.state.ClassNames;
import io.otol.flink.internal.state.ReadingRules;
import io.otol.flink.internal.state.StoredSettings;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Everything about the learning graph except its input. Filled by the fluent API or the command line, then copied. */
public final class LearningOptions implements Serializable {
    private static final long serialVersionUID = 1L;

    public static final String DEFAULT_UID = "otol";
    public static final Duration LONGEST_DELAY = Duration.ofDays(3650);

    public final LearnerSpec spec;
    public String uid = DEFAULT_UID;

    /** 0 for only each key's last record. */
    public long metricsEvery = 100;

    public long modelsEvery;

    /** 0 for no forecasts. */
    public int forecastSteps;

    public long forecastEvery;

    /** Zero unless labels that come with their events are held back, as in a backtest. */
    public Duration labelDelay = Duration.ZERO;

    /** Whether stored models with other stages than a new one's are discarded. */
    public boolean renews;

    public boolean exportsModels = true;
    public boolean waitsForLabels;
    public Duration labelTimeout = Duration.ofHours(24);

    /** NaN drops an event whose label does not come. */
    public double defaultLabel = Double.NaN;

    /** Beside it, the name of that class among many. */
    public @Nullable String defaultClass;

    public long maxPending = 100_000;
    public boolean ordersByTime;

    /** Whether the timeout counts in the events' own times where they have any, although they are taken as they arrive. */
    public boolean expiresByRows;

    /** Whether a baseline of classes is read as a margin only because the user has not said what it is. */
    public boolean assumesMargins;

    /** Zero for never, here and in the time to live. */
    public Duration idleFlush = Duration.ZERO;

    public Duration stateTtl = Duration.ZERO;
    /** Whether no end of the input can be waited for. */
    public boolean endless;

    /** Whether Flink may change the parallelism by settings that this job cannot see. */
    public boolean mayBeRescaled;

    /** Whether the streams come from a job of the user's own. */
    public boolean followsUsersOperators;

    public boolean startsAfresh;
    public List<ModelExport> warmStart = List.of();
    public @Nullable ModelExport prior;
    public ClassNames classNames = ClassNames.UNKNOWN;

    /** Settings beyond the learner's that give the models their meaning, such as the target's name. */
    public Map<String, String> meaning = Map.of();

    /** Null for events that a user's own job has made. */
    public @Nullable ReadingRules readingRules;

    /** Whether those were asked for, and so replace the stored ones. */
    public boolean changesReadingRules;

    public boolean digests;

    /** Whether digests are also sent by the clock. Without that their sums repeat to the last bit. */
    public boolean live;

    /** With every default. */
    public LearningOptions(LearnerSpec spec) {
        this.spec = spec;
    }

    /** A deep one, which also shows that every part can be serialized. */
    public LearningOptions copy() {
        try {
            return JavaObjects.read(
                    JavaObjects.write(this),
                    LearningOptions.class,
                    Thread.currentThread().getContextClassLoader());
        } catch (IOException | ClassNotFoundException e) {
            throw new IllegalArgumentException("a part of the learner's spec cannot be serialized: " + e, e);
        }
    }

    /** For operators other than the learner, which have no use for the exported models and their bulk. */
    public LearningOptions forRouting() {
        LearningOptions routing = new LearningOptions(spec);
        routing.labelTimeout = labelTimeout;
        routing.ordersByTime = ordersByTime;
        return routing;
    }

    /** That of the operator that holds the models. */
    public static String learnerUid(String prefix) {
        return prefix + "-learn";
    }

    /** The settings that stored models cannot outlive, by option name. */
    public Map<String, String> structure() {
        Map<String, String> structure = new LinkedHashMap<>(spec.structure());
        structure.putAll(meaning);
        structure.put("order", ordersByTime ? "time" : "arrival");
        return structure;
    }

    /** Saturates, so that a very long timeout means never. */
    public long labelDeadline(long now) {
        long deadline = now + labelTimeout.toMillis();
        return deadline < now ? Long.MAX_VALUE : deadline;
    }

    /** @throws IllegalArgumentException if an exported model was made with settings that it cannot carry on under */
    public void checkWarmStart() {
        Stream.concat(warmStart.stream(), Stream.ofNullable(prior)).forEach(export -> {
            String difference = StoredSettings.difference(export.structure(), spec.structure());
            if (difference != null) {
                throw new IllegalArgumentException("cannot carry on from the exported models: " + difference
                        + ". Restore that setting, or drop --warm-start");
            }
        });
    }
}
