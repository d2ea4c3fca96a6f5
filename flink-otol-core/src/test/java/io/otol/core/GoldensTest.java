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
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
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

    private static Stream<Named<JsonNode>> allLearners() throws IOException {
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
    void aStoredModelHasItsFigures(JsonNode golden) throws IOException {
        Model model = Model.fromBytes(spec(golden), "k", golden.get("state").binaryValue(), null);
        Metrics stored = Metrics.fromBytes(golden.get("metricsBytes").binaryValue());

        for (Metrics metrics : List.of(
                model.metrics(),
                stored,
                Metrics.fromBytes(stored.toBytes()),
                Model.fromBytes(model.spec(), "k", model.toBytes(null), null).metrics())) {
            Map<String, Double> figures = GoldenStream.figures(metrics);
            assertFigures(figures, golden.get("metricsThen"));
        }
    }

    static Stream<Named<JsonNode>> storedOfThePaper() throws IOException {
        return stored().filter(golden -> !isAuto(golden));
    }

    static Stream<Named<JsonNode>> storedOfAuto() throws IOException {
        return stored().filter(GoldensTest::isAuto);
    }

    static Stream<Named<JsonNode>> learnersOfAuto() throws IOException {
        return allLearners().filter(GoldensTest::isAuto);
    }

    static Stream<Named<JsonNode>> learners() throws IOException {
        return allLearners().filter(golden -> !isAuto(golden));
    }

    private static boolean isAuto(Named<JsonNode> golden) {
        return spec(golden.getPayload()).algorithm() == Algorithm.AUTO;
    }

    @ParameterizedTest
    @MethodSource("storedOfThePaper")
    void aStoredAlgorithmOfThePaperGoesOnExactly(JsonNode golden) throws IOException {
        assertGoesOn(
                golden,
                progress(
                        golden,
                        Model.fromBytes(spec(golden), "k", golden.get("state").binaryValue(), null)));
    }

    @ParameterizedTest
    @MethodSource("storedOfAuto")
    void aStoredAutoGoesOnNearlyAsItWouldHave(JsonNode golden) throws IOException {
        Model model = Model.fromBytes(spec(golden), "k", golden.get("state").binaryValue(), null);

        double before = model.dRegret();

        stream(golden).run(progress(golden, model), golden.get("events").asInt());
        assertThat(model.rounds()).isEqualTo(golden.at("/metrics/t").asLong());
        assertThat(model.dRegret() - before)
                .isLessThan(
                        StoredGoldensTest.NEAR * (golden.at("/metrics/dRegret").asDouble() - before));
    }

    @ParameterizedTest
    @MethodSource("learnersOfAuto")
    void aStoredLearnerOfAutoGoesOnNearlyAsItWouldHave(JsonNode golden) throws IOException {
        LearnerSpec spec = spec(golden);
        Learner learner = Learner.fromBytes(spec, "k", golden.get("state").binaryValue(), null);
        double before = learner.dRegret();

        IntStream.range(0, golden.get("predictions").size())
                .forEach(any -> learner.learn(
                        GoldenStream.values((int) learner.rounds()), GoldenStream.label(spec, (int) learner.rounds())));

        assertThat(learner.dRegret() - before)
                .isPositive()
                .isLessThan(StoredGoldensTest.NEAR * (golden.get("dRegret").asDouble() - before));
    }

    @ParameterizedTest
    @MethodSource("storedOfThePaper")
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

    static Stream<Named<JsonNode>> longLived() throws IOException {
        return Stream.concat(read("v1/long-lived"), read("v2/long-lived"));
    }

    /** The first release had no times, so its models get them, and their seasons, only now. */
    @ParameterizedTest
    @MethodSource("longLived")
    void aLongLivedModelLosesAboutWhatItWouldHaveAndFarLessThanANewOne(JsonNode golden) throws IOException {
        LongLivedStream stream = LongLivedStream.valueOf(golden.get("stream").asText());
        ToDoubleFunction<Model> next = model -> stream.learn(
                model,
                LongLivedStream.STORED_AFTER,
                LongLivedStream.STORED_AFTER + LongLivedStream.NEXT,
                Example::withTime);

        double loss = next.applyAsDouble(
                Model.fromBytes(stream.spec(), "k", golden.get("state").binaryValue(), null));

        assertThat(loss)
                .isLessThan(StoredGoldensTest.NEAR * golden.get("nextLoss").asDouble())
                .isLessThan(0.6 * next.applyAsDouble(stream.spec().newModel("k")));
    }
}
