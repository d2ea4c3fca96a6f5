package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The expected results come from a literal NumPy implementation of the paper. */
class VectorsTest {
    private static final ObjectMapper JSON = new ObjectMapper();

    static Stream<Arguments> cases() throws IOException {
        List<Arguments> cases = new ArrayList<>();
        for (Algorithm algorithm : EnumSet.complementOf(EnumSet.of(Algorithm.AUTO))) {
            for (JsonNode vector : JSON.readTree(VectorsTest.class.getResource("/vectors/" + algorithm + ".json"))) {
                cases.add(Arguments.of(vector.get("config").toString(), vector));
            }
        }
        return cases.stream();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void matches(String name, JsonNode vector) {
        LearnerSpec.Builder builder = LearnerSpec.builder().standardise(false).intercept(false);
        vector.get("config")
                .properties()
                .forEach(setting ->
                        builder.set(setting.getKey(), setting.getValue().asText()));
        if (vector.has("u")) {
            double[] draws = JSON.convertValue(vector.get("u"), double[].class);
            builder.draws((stream, round, index) -> draws[(int) round - 1]);
        }
        Learner learner = builder.build().newLearner("k");

        for (int t = 0; t < vector.get("y").size(); t++) {
            double[] x = JSON.convertValue(vector.get("x").get(t), double[].class);
            assertThat(learner.learn(x, vector.get("y").get(t).asDouble()))
                    .as("%s, round %d", name, t + 1)
                    .isCloseTo(vector.get("prediction").get(t).asDouble(), within(1e-9));
        }

        JsonNode last = vector.get("final");
        assertThat(learner.weights())
                .containsExactly(JSON.convertValue(last.get("weights"), double[].class), within(1e-9));
        assertThat(learner.dRegret()).isCloseTo(last.get("dRegret").asDouble(), within(1e-9));
        if (last.has("pathLength")) {
            assertThat(learner.pathLength()).isCloseTo(last.get("pathLength").asDouble(), within(1e-9));
            assertThat(learner.squaredPathLength())
                    .isCloseTo(last.get("squaredPathLength").asDouble(), within(1e-9));
            assertThat(learner.reflections()).isEqualTo(last.get("reflections").asLong());
        }
    }
}
