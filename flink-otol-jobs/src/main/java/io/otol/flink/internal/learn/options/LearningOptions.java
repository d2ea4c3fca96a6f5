package io.otol.flink.internal.learn.options;

import io.otol.core.Alert;
import io.otol.core.Algorithm;
import io.otol.core.GlobalModel;
import io.otol.core.LearnerSpec;
import io.otol.core.part.Task;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.state.StoredSettings;
import io.otol.flink.record.Event;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Everything about the learning graph except its streams.
 *
 * @param grouping null unless there are global models
 */
public record LearningOptions(
        LearnerSpec spec,
        InputOptions input,
        LabelOptions labels,
        ModelOptions models,
        ReportOptions reports,
        @Nullable Grouping grouping)
        implements Serializable {
    /** @throws IllegalArgumentException if an exported model was made with settings that it cannot carry on under */
    public LearningOptions {
        if (grouping != null) {
            GlobalModel.check(spec);
        }

        Stream.concat(models.warmStart().stream(), Stream.ofNullable(models.prior()))
                .forEach(export -> {
                    String difference = StoredSettings.difference(export.structure(), spec.structure());
                    if (difference != null) {
                        throw new IllegalArgumentException("cannot carry on from the exported models: " + difference
                                + ". Restore that setting, or drop --warm-start");
                    }
                });
    }

    public LearningOptions with(InputOptions probed) {
        return new LearningOptions(spec, probed, labels, models, reports, grouping);
    }

    public boolean groupsByEvents() {
        return grouping != null && grouping.isNamedByEvents();
    }

    /** Whether the event says what is to come. It is sent before its time, so it does not show that time has passed. */
    public boolean isPlan(Event event) {
        Bucketing buckets = input.buckets();
        return spec.forecastSteps() > 0
                && event.example() != null
                && !event.hasLabel()
                && (event.id() == null || !input.waitsForLabels())
                && (buckets == null || !buckets.countsRows());
    }

    /** Whether the input ends with an export, from which another run may go on. */
    public boolean isContinued() {
        return !input.endless() && reports.periods().containsKey(Channels.MODELS);
    }

    /** Whether a key keeps the labels that its forecasts are fitted to, so that a late one can take its place among them. */
    public boolean keepsHistory() {
        return spec.task() == Task.REGRESSION && spec.algorithm() == Algorithm.AUTO && spec.usesTime();
    }

    /** Empty without buckets. */
    public Map<String, String> bucketSettings() {
        return input.buckets() == null ? Map.of() : input.buckets().settings();
    }

    public boolean alerts() {
        return reports.periods().containsKey(Channels.ALERTS);
    }

    /** Whether the alerts are also kept firing elsewhere. */
    public boolean pages() {
        return reports.periods().containsKey(Channels.PAGES);
    }

    /** Where an empty bucket is a 0, an outage is a dip instead. */
    public boolean watchesKeysForSilence() {
        return watchesInputForSilence()
                && (input.buckets() == null || !input.buckets().takesEmptyForZero());
    }

    public boolean watchesInputForSilence() {
        return spec.alertsOn().contains(Alert.Trigger.SILENCE);
    }

    /** For operators other than the learner, which have no use for the exported models and their bulk. */
    public LearningOptions forRouting() {
        return new LearningOptions(spec, input, labels, ModelOptions.DEFAULT, reports, grouping);
    }

    /** The settings that stored models cannot outlive, by option name. */
    public Map<String, String> structure() {
        Map<String, String> structure = new LinkedHashMap<>(spec.structure());
        structure.putAll(models.meaning());
        structure.put("order", input.ordersByTime() ? "time" : "arrival");
        if (grouping != null) {
            structure.put(GroupExports.GROUPING, grouping.description());
        }
        structure.putAll(bucketSettings());
        return structure;
    }
}
