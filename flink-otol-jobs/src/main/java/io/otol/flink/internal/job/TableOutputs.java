package io.otol.flink.internal.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.output.encode.Encoders;
import io.otol.flink.internal.output.encode.KeyFields;
import io.otol.flink.internal.output.encode.OutputForm;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** What {@code --output-format} means for where the outputs go. */
final class TableOutputs {
    private TableOutputs() {}

    /** Two tables cannot share standard output, so the predictions give way unless they were asked for. */
    static Arguments settle(Arguments given, Consumer<String> notes) {
        boolean isTable = given.get(Options.OUTPUT_FORMAT).equals("csv");
        List<Option<Location>> printed = among(given, location -> location instanceof Location.Standard);
        if (!isTable) {
            among(given, location -> location.name().toLowerCase(Locale.ROOT).endsWith(".csv")).stream()
                    .filter(option -> !option.name().equals(Options.MODELS.name()))
                    .findFirst()
                    .ifPresent(option -> notes.accept(given.get(option).name()
                            + " is written as JSON Lines; --output-format csv writes a table"));
        }
        if (!isTable || printed.size() <= 1) {
            return given;
        }
        if (printed.size() > 2 || given.has(Options.PREDICTIONS)) {
            throw new UsageException("standard output holds only one table: give all but one of "
                    + Names.list(printed.stream().map(Option::flag).toList(), printed.size()) + " a file");
        }
        return given.with(Options.PREDICTIONS, "/dev/null");
    }

    /** @param notes are told the columns of each topic, which has no header */
    static OutputForm form(Arguments arguments, Schema schema, LearnerSpec spec, Consumer<String> notes) {
        OutputForm form = new OutputForm(
                arguments.get(Options.OUTPUT_FORMAT).equals("csv"),
                new KeyFields(
                        schema.keyFields().stream()
                                .map(name -> name.equals(Role.KAFKA) ? "key" : name)
                                .toList(),
                        arguments
                                .find(Options.AGGREGATE)
                                .filter(all -> Set.copyOf(all).size() > 1)
                                .isPresent()),
                schema.fields().kept(),
                spec.quantiles(),
                spec.forecastSteps() > 0,
                !spec.alertsOn().isEmpty(),
                spec.task(),
                spec.zone().orElse(ZoneOffset.UTC),
                arguments
                        .find(Options.EVERY)
                        .map(width -> width.isWholeDays())
                        .orElse(schema.has(Schema.Trait.ONLY_DATES)),
                arguments.has(Options.EVERY));
        for (Channel<?> channel : Channels.ALL) {
            if (form.makesTable(channel)
                    && arguments.find(Options.of(channel)).orElse(null) instanceof Location.Topic topic) {
                notes.accept("the rows of the topic " + topic.name() + " have the columns "
                        + new String(Encoders.of(form, channel).header(), UTF_8));
            }
        }
        return form;
    }

    private static List<Option<Location>> among(Arguments arguments, Predicate<Location> test) {
        return Options.CHANNELS.stream()
                .filter(option -> arguments.find(option).filter(test).isPresent())
                .toList();
    }
}
