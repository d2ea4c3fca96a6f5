package io.otol.flink.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Where a job keeps its state if the user does not say. Without one, an endless job would write every record to its topic again after each stop. */
final class StateFolder {
    private static final String NONE = "none";
    private static final String ROOT = "otol-state";
    private static final int DIGEST_DIGITS = 12;

    /** Beside the topics, these tell one job from another. A change here would part every such job from its state. */
    private static final List<String> TELLING =
            List.of("group", "target", "key", "task", "algorithm", "loss", "every", "aggregate");

    private StateFolder() {}

    static Arguments withoutNone(Arguments given) {
        return given.find(Options.CHECKPOINT_DIR).filter(NONE::equals).isPresent()
                ? given.without(Options.CHECKPOINT_DIR)
                : given;
    }

    /** Empty unless the run is endless, writes to a topic or an Alertmanager, and has no {@code --checkpoint-dir}. */
    static Optional<Path> byDefault(Arguments given) {
        Location.Topic input = Stream.of(Options.INPUT, Options.LABELS)
                .flatMap(option -> given.find(option).stream())
                .filter(Location.Topic.class::isInstance)
                .map(Location.Topic.class::cast)
                .findFirst()
                .orElse(null);
        if (input == null
                || given.get(Options.BOUNDED)
                || given.has(Options.CHECKPOINT_DIR)
                || (topicOutputs(given).findAny().isEmpty() && !given.has(Options.ALERTMANAGER))) {
            return Optional.empty();
        }
        Topics broker =
                new Topics(new KafkaAccess(given.find(Options.KAFKA_CONFIG).orElse(null)));
        broker.requireExisting(input);
        return Optional.of(of(given, input.name(), broker.extent(input).id()));
    }

    /** The topic's id tells it from one of that name on another broker, however the broker's address is spelt. Only the first output counts, so that more can be added. */
    static Path of(Arguments given, String topic, String topicId) {
        Stream<String> options = TELLING.stream().map(name -> String.join(",", given.all(Option.flag(name, ""))));
        return Path.of(
                ROOT,
                String.format(
                        "%.100s-%s",
                        topic,
                        digest(Stream.of(Stream.of(topicId), topicOutputs(given).limit(1), options)
                                .flatMap(part -> part))));
    }

    static Stream<String> topicOutputs(Arguments arguments) {
        return Options.CHANNELS.stream()
                .flatMap(option -> arguments
                        .find(option)
                        .filter(Location.Topic.class::isInstance)
                        .map(topic -> option.name() + " " + topic.name())
                        .stream());
    }

    static String digest(Stream<String> parts) {
        return UUID.nameUUIDFromBytes(parts.collect(Collectors.joining("\n")).getBytes(UTF_8))
                .toString()
                .replace("-", "")
                .substring(0, DIGEST_DIGITS);
    }
}
