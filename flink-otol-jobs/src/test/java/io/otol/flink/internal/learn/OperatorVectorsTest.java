package io.otol.flink.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.core.Algorithm;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import io.otol.flink.testing.OptionsBuilder;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The core's vectors again, through the operator and a checkpoint halfway. */
class OperatorVectorsTest {
    private static final ObjectMapper JSON = new ObjectMapper();

    static Stream<Arguments> cases() throws IOException {
        List<Arguments> cases = new ArrayList<>();
        for (Algorithm algorithm : EnumSet.complementOf(EnumSet.of(Algorithm.AUTO))) {
            for (JsonNode vector :
                    JSON.readTree(new File("../flink-otol-core/src/test/resources/vectors/" + algorithm + ".json"))) {
                cases.add(Arguments.of(vector.get("config").toString(), vector));
            }
        }
        return cases.stream();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void matches(String name, JsonNode vector) throws Exception {
        LearnerSpec.Builder builder = LearnerSpec.builder().standardise(false).intercept(false);
        vector.get("config")
                .properties()
                .forEach(setting ->
                        builder.set(setting.getKey(), setting.getValue().asText()));
        if (vector.has("u")) {
            double[] draws = numbers(vector.get("u"));
            builder.draws((stream, round, index) -> draws[(int) round - 1]);
        }
        OptionsBuilder options = new OptionsBuilder(builder.build());
        Event[] events = IntStream.range(0, vector.get("y").size())
                .mapToObj(t -> Event.labelled(
                        "k",
                        Features.of(numbers(vector.get("x").get(t))),
                        vector.get("y").get(t).asDouble()))
                .toArray(Event[]::new);

        try (Harness before = new Harness(options)) {
            before.send(Arrays.copyOf(events, events.length / 2));
            try (Harness after = new Harness(options, before.flink.snapshot(1, 1))) {
                after.send(Arrays.copyOfRange(events, events.length / 2, events.length));
                after.end();
                assertThat(Stream.concat(before.predictions().stream(), after.predictions().stream())
                                .mapToDouble(Prediction::prediction)
                                .toArray())
                        .as(name)
                        .containsExactly(numbers(vector.get("prediction")), within(1e-9));
                assertThat(after.lastMetrics().metrics().dRegret())
                        .isCloseTo(vector.at("/final/dRegret").asDouble(), within(1e-9));
            }
        }
    }

    private static double[] numbers(JsonNode array) {
        return JSON.convertValue(array, double[].class);
    }
}
