package io.otol.flink.internal.state;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What an export holds beside its model, so that the next run goes on as if the input had not ended.
 *
 * @param model as it was before the input's end made it learn what follows here; empty if it has learned none of that
 * @param labels those that were held back, in the order in which they came
 * @param waiting the events and labels that waited for each other, in the same order
 * @param ties null unless the key has had a label with a time
 * @param bucket the bucket that the input ended in, as an {@link OpenBucket}; else empty
 * @param inputTimes the {@link LastTimes} of the whole input, if it was forecast from its end
 * @param kept the fields that its forecasts repeat
 */
public record Backlog(
        byte[] model,
        List<Pending> labels,
        List<Pending> waiting,
        @Nullable Ties ties,
        byte[] bucket,
        List<Long> inputTimes,
        Map<String, String> kept) {
    public static final Backlog NONE =
            new Backlog(new byte[0], List.of(), List.of(), null, new byte[0], List.of(), Map.of());

    public Backlog {
        labels =
                labels.stream().sorted(Comparator.comparingLong(Pending::place)).toList();
    }
}
