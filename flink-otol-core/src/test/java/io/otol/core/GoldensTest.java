package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What builds of the releases gave and stored: 06be25a in {@code v1}, 337480a in {@code v2}. The files are never made again. */
class GoldensTest {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** Leaves room for {@code Math.exp}, whose last bit depends on the processor. */
    private static final double TOLERANCE = 1e-9;

    static Stream<Named<JsonNode>> paper() throws IOException {
        return read("v1/paper");
    }

    static Stream<Named<JsonNode>> stored() throws IOException {
        return Stream.concat(read("v1/stored"), read("v2/stored"));
    }

    static Stream<Named<JsonNode>> learners() throws IOException {
        return Stream.concat(read("v1/learners"), read("v2/learners"));
    }

    static Stream<Named<JsonNode>> read(String file) throws IOException {
        return JSON
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(GoldensTest.class.getResourceAsStream("/goldens/" + file + ".jsonl"))
                .readAll()
                .stream()
                .map(golden -> Named.of(
                        file + " " + golden.get("settings").asText() + " "
                                + golden.path("stream").asText(),
                        golden));
    }

    @ParameterizedTest
    @MethodSource("paper")
    void thePapersAlgorithmsGiveWhatTheyGave(JsonNode golden) {
        assertGoesOn(golden, GoldenStream.Progress.start(spec(golden)));
    }

    @ParameterizedTest
    @MethodSource("stored")
    void aStoredModelGoesOnAsItWouldHave(JsonNode golden) throws IOException {
        Model model = Model.fromBytes(spec(golden), "k", golden.get("state").binaryValue(), null);

        assertFigures(GoldenStream.figures(model.metrics()), golden.get("metricsThen"));
        assertFigures(
                GoldenStream.figures(
                        Metrics.fromBytes(golden.get("metricsBytes").binaryValue())),
                golden.get("metricsThen"));
        assertGoesOn(golden, progress(golden, model));
    }

    @ParameterizedTest
    @MethodSource("stored")
    void andAlsoOnceItHasBeenStoredAgain(JsonNode golden) throws IOException {
        LearnerSpec spec = spec(golden);
        byte[] again = Model.fromBytes(spec, "k", golden.get("state").binaryValue(), null)
                .toBytes(null);

        assertGoesOn(golden, progress(golden, Model.fromBytes(spec, "k", again, null)));
    }

    @ParameterizedTest
    @MethodSource("learners")
    void aStoredLearnerGoesOnAsItWouldHave(JsonNode golden) throws IOException {
        LearnerSpec spec = spec(golden);
        Learner learner = Learner.fromBytes(spec, "k", golden.get("state").binaryValue(), null);

        assertThat(golden.get("predictions")).isNotEmpty();
        for (JsonNode expected : golden.get("predictions")) {
            int event = (int) learner.rounds();
            assertClose(
                    learner.learn(GoldenStream.values(event), GoldenStream.label(spec, event)), expected, "" + event);
        }
        assertClose(learner.dRegret(), golden.get("dRegret"), "dRegret");
    }

    static LearnerSpec spec(JsonNode golden) {
        return Specs.of(golden.get("settings").asText());
    }

    static GoldenStream stream(JsonNode golden) {
        return GoldenStream.valueOf(golden.get("stream").asText());
    }

    private static GoldenStream.Progress progress(JsonNode golden, Model model) throws IOException {
        int events = golden.get("storedAfter").asInt();
        int event = events - golden.get("waiting").size();
        Deque<GoldenStream.Waiting> waiting = new ArrayDeque<>();
        for (JsonNode forecast : golden.get("waiting")) {
            waiting.add(new GoldenStream.Waiting(event++, Forecast.fromBytes(model.spec(), forecast.binaryValue())));
        }
        return new GoldenStream.Progress(model, events, waiting);
    }

    static void assertGoesOn(JsonNode golden, GoldenStream.Progress progress) {
        List<Double> said = stream(golden).run(progress, golden.get("events").asInt());

        assertThat(said).isNotEmpty().hasSameSizeAs(golden.get("predictions"));
        for (int i = 0; i < said.size(); i++) {
            assertClose(said.get(i), golden.get("predictions").get(i), "number " + i);
        }
        assertFigures(GoldenStream.figures(progress.model().metrics()), golden.get("metrics"));
        assertFigures(GoldenStream.figures(progress.model().weights()), golden.get("weights"));
    }

    private static void assertFigures(Map<String, Double> figures, JsonNode expected) {
        assertThat(expected.fieldNames()).toIterable().containsExactlyInAnyOrderElementsOf(figures.keySet());
        figures.forEach((name, figure) -> assertClose(figure, expected.get(name), name));
    }

    private static void assertClose(double actual, JsonNode expected, String what) {
        assertThat(actual)
                .as(what)
                .isCloseTo(expected.asDouble(), within(TOLERANCE * Math.max(1, Math.abs(expected.asDouble()))));
    }
}
