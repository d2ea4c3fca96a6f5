package io.otol.flink.internal.input;

import io.otol.core.Features;
import io.otol.core.part.Task;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.job.Inputs;
import io.otol.flink.internal.job.Learners;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.job.option.Section;
import io.otol.flink.internal.text.ClassLabels;
import io.otol.flink.record.Event;
import io.otol.flink.record.Rejection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Probes and decodes a file as the job does, without Flink. */
final class Decodings {
    final List<Event> events = new ArrayList<>();
    final List<Rejection> rejections = new ArrayList<>();
    final List<String> notes = new ArrayList<>();
    final String reading;

    Decodings(Path file, String... options) throws IOException {
        Arguments arguments =
                Arguments.NONE.with(Options.INPUT, file.toString()).with(Options.REJECTED, "-");
        for (int i = 0; i < options.length; i += 2) {
            String name = options[i];
            Option<?> option = Stream.of(Section.INPUT, Section.FIELDS, Section.LEARNER, Section.TIMING, Section.STATE)
                    .flatMap(section -> section.options().stream())
                    .filter(known -> known.name().equals(name))
                    .findAny()
                    .orElseThrow();
            arguments = arguments.with(option, options[i + 1]);
        }
        ClassLabels classes = Learners.spec(arguments).task() == Task.REGRESSION
                ? null
                : new ClassLabels(
                        arguments.find(Options.POSITIVE).orElse(null),
                        arguments.find(Options.NEGATIVE).orElse(null));
        Inputs.Input input = new Inputs(arguments, new KafkaAccess(null), notes::add).events(classes, true);
        reading = input.reading();
        try (FileRecords records = new FileRecords(Files.newInputStream(file), "", input.schema())) {
            while (records.advance()) {
                for (Decoded decoded : records.decoded()) {
                    Optional.ofNullable(decoded.event()).ifPresent(events::add);
                    Optional.ofNullable(decoded.rejection()).ifPresent(rejections::add);
                }
            }
        }
    }

    /** Each event as the learner sees it: field order, missing values and spelling do not count. */
    List<String> meanings() {
        return events.stream().map(Decodings::meaning).toList();
    }

    List<String> reasons() {
        return rejections.stream()
                .map(rejection -> rejection.origin().position() + ": " + rejection.reason())
                .toList();
    }

    static String meaning(Event event) {
        Map<String, Object> features = new TreeMap<>();
        Features given = event.example().features();
        for (int i = 0; i < given.values().length; i++) {
            if (!Double.isNaN(given.values()[i])) {
                features.put(
                        given.names() == null ? "" + i : given.names()[i],
                        given.categories() != null && given.categories()[i] != null
                                ? "'" + given.categories()[i] + "'"
                                : (Object) given.values()[i]);
            }
        }
        return event.key() + " " + features + " " + event.label();
    }
}
