package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.EnumSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** After any shock a key is back near its usual error, and meanwhile {@code auto} stays near the labels. */
class RecoveryTest {
    private static final int ALLOWED = 1000;
    private static final double NEAR = 1.5;

    /** Every shock at every loss and at the paper's main algorithms. The rest is drawn. Times take turns, and the slow trees meet a shock at most once. */
    static Stream<ShockedStream> streams() {
        Random random = new Random(20);
        Set<Shock> metTrees = EnumSet.noneOf(Shock.class);
        return Stream.of(
                        "loss=squared",
                        "loss=absolute",
                        "loss=huber",
                        "loss=quantile:0.9",
                        "loss=poisson",
                        "loss=cauchy",
                        "loss=logistic",
                        "loss=hinge",
                        "loss=sigmoid",
                        "algorithm=ogd",
                        "algorithm=d-ogd",
                        "algorithm=ot-ons")
                .flatMap(settings ->
                        Arrays.stream(Shock.values()).map(shock -> turnOf(random, settings, shock, metTrees)))
                // ONS's matrix never forgets, so its return takes longer the longer it was idle.
                .filter(stream -> stream.spec().algorithm() != Algorithm.OT_ONS || stream.shock() != Shock.LONG_IDLE);
    }

    /** Of a stream without times and one with, the one whose turn it is. Only that one can use up the shock's trees. */
    private static ShockedStream turnOf(Random random, String settings, Shock shock, Set<Shock> metTrees) {
        boolean timed = (settings.length() + List.of(Shock.values()).indexOf(shock)) % 2 == 0;
        ShockedStream without = draw(random, settings, shock, false, () -> !timed && metTrees.add(shock));
        ShockedStream with = draw(random, settings, shock, true, () -> timed && metTrees.add(shock));
        return timed ? with : without;
    }

    private static ShockedStream draw(
            Random random, String settings, Shock shock, boolean timed, BooleanSupplier mayHaveTrees) {
        boolean isAuto = Specs.of(settings).algorithm() == Algorithm.AUTO;
        String trees = isAuto && random.nextInt(4) == 0 && mayHaveTrees.getAsBoolean() ? " trees=on" : " trees=off";
        String seasons =
                timed && isAuto ? new String[] {"", " seasons=day,week", " seasons=none"}[random.nextInt(3)] : "";
        // Counts in the millions that vary by ten are no Poisson counts.
        int sizes = settings.equals("loss=poisson") && shock == Shock.MOVED_LABEL ? 1 : 3;
        return new ShockedStream(
                Specs.of(settings + trees + seasons),
                random.nextInt(1000),
                1 + random.nextInt(4),
                timed,
                random.nextBoolean() ? 0 : 0.9,
                shock,
                new double[] {10, 1e3, 1e6}[random.nextInt(sizes)],
                new int[] {1, 40, 700, 2000}[random.nextInt(4)]);
    }

    private static double usualError(ShockedStream stream, int end) {
        return stream.unshocked().error(stream.spec().newModel("k"), 0, end);
    }

    @ParameterizedTest
    @MethodSource("streams")
    void aKeyHeals(ShockedStream stream) {
        int end = stream.end() + ALLOWED + ShockedStream.SCORED;
        assertThat(stream.error(stream.spec().newModel("k"), 0, end))
                .as("%s", stream)
                .isLessThan(NEAR * usualError(stream, end));
    }

    static Stream<ShockedStream> autoOnNumbers() {
        return streams().filter(stream -> stream.spec().algorithm() == Algorithm.AUTO && stream.events(1)[0].isNumber);
    }

    /** The range is the one that docs/algorithms.md states. */
    @ParameterizedTest
    @MethodSource("autoOnNumbers")
    void noPredictionLeavesTheRangeAroundTheLabels(ShockedStream stream) {
        Model model = stream.spec().newModel("k");
        DoubleSummaryStatistics seen = new DoubleSummaryStatistics();
        for (ShockedStream.Event event : stream.events(stream.end() + 300)) {
            double prediction = stream.teach(model, event).forecast().prediction();
            double margin =
                    2 * Math.max(seen.getMax() - seen.getMin(), Math.max(1, Math.max(seen.getMax(), -seen.getMin())));
            if (seen.getCount() > 0
                    && !(prediction >= seen.getMin() - margin && prediction <= seen.getMax() + margin)) {
                throw new AssertionError(prediction + " is far from " + seen);
            }
            seen.accept(event.y);
        }
        assertThat(seen.getCount()).isGreaterThan(stream.end());
    }

    @ParameterizedTest
    @EnumSource
    void aModelThatWasStoredStuckHeals(StuckStream stuck) throws IOException {
        JsonNode golden = new ObjectMapper()
                .readTree(RecoveryTest.class
                        .getResource("/goldens/" + stuck.file())
                        .openStream());
        ShockedStream stream = stuck.stream();
        Model model = Model.fromBytes(stream.spec(), "k", golden.get("state").binaryValue(), null);
        int end = stuck.learned() + ALLOWED + ShockedStream.SCORED;
        double usual = usualError(stream, end);

        assertThat(golden.get("errorOfThatRelease").asDouble()).isGreaterThan(NEAR * usual);
        assertThat(stream.error(model, stuck.learned(), end)).isLessThan(NEAR * usual);
    }

    @ParameterizedTest
    @EnumSource(names = {"STUCK_FEATURE", "LONG_STUCK_LABEL", "SMALLER_LABEL"})
    void storingAModelAtAnyPointOfItsRecoveryChangesNothing(Shock shock) {
        ShockedStream stream = new ShockedStream(Specs.of(""), 1, 2, true, 0, shock, 1e3, 300);
        Model kept = stream.spec().newModel("k");
        Model stored = stream.spec().newModel("k");
        for (ShockedStream.Event event : stream.events(1500)) {
            stored = Model.fromBytes(stream.spec(), "k", stored.toBytes(null), null);
            assertThat(stream.teach(stored, event).loss())
                    .isEqualTo(stream.teach(kept, event).loss());
        }
    }

    /** A challenger would double the size. */
    @Test
    void columnsOfMostlyZerosRaiseNoAlarm() {
        Model model = Specs.of("algorithm=d-ogd").newModel("k");
        Random random = new Random(1);
        IntSummaryStatistics sizes = new IntSummaryStatistics();
        for (int t = 0; t < 6000; t++) {
            double[] x = random.doubles(100)
                    .map(draw -> draw < 0.01 ? random.nextGaussian() : 0)
                    .toArray();
            model.learn(Specs.example(x), x[0] + random.nextGaussian());
            if (t > 1000 && t % 128 == 0) {
                sizes.accept(model.toBytes(null).length);
            }
        }
        assertThat(sizes.getMax()).isLessThan(sizes.getMin() + 1000);
    }

    @Test
    void aKeyWhoseLabelsComeLateHealsToo() {
        ShockedStream stream = new ShockedStream(Specs.of(""), 1, 2, false, 0, Shock.STUCK_LABEL, 1e6, 700);
        ShockedStream.Event[] events = stream.events(2200);
        Model model = stream.spec().newModel("k");
        Deque<Forecast> waiting = new ArrayDeque<>();
        for (int t = 0; t < events.length; t++) {
            waiting.add(Forecast.fromBytes(
                    stream.spec(), model.predict(Specs.example(events[t].x)).toBytes()));
            if (t >= 24) {
                model.learn(Specs.example(events[t - 24].x), events[t - 24].y, waiting.remove());
            }
        }
        assertThat(model.metrics().recentMae()).isLessThan(NEAR * usualError(stream, events.length));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aWildLabelAtTheStartSpoilsNeitherPredictionsNorIntervalsForLong(int position) {
        Model model = Specs.of("").newModel("k");
        Random random = new Random(1);
        for (int t = 0; t < 60; t++) {
            Forecast forecast = model.learn(Specs.example(1), t == position ? 1e9 : 100 + random.nextGaussian())
                    .forecast();
            assertThat(t < 12 ? 0 : forecast.upper() - forecast.lower()).isLessThan(30);
            assertThat(t < 12 ? 100 : forecast.prediction()).isBetween(95.0, 105.0);
        }
    }
}
