package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.core.internal.ensemble.Ensemble;
import io.otol.core.internal.stage.Notes;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A stored model follows its settings, and keeps what it has learned. */
class PipelineTest {
    private static final long HOUR = 3_600_000;

    /** The share of a new model's loss that a restored one may have on the same events. */
    private static final double FAR_BELOW = 0.5;

    private static Example example(int t) {
        double[] x = GoldenStream.values(t);
        return Specs.example(x[0], x[1]).withTime((480_000L + t) * HOUR);
    }

    private static double label(int t) {
        double[] x = GoldenStream.values(t);
        double[] noise = GoldenStream.values(t + 9999);
        return 100 + 20 * x[0] + 3 * Math.sin(t * Math.PI / 12) + noise[0];
    }

    /** The summed absolute errors, without the first, which a new model guesses blindly. */
    private static double run(Model model, int from, int to) {
        return IntStream.range(from, to)
                .mapToDouble(t -> Math.abs(
                        label(t) - model.learn(example(t), label(t)).forecast().prediction()))
                .skip(1)
                .sum();
    }

    @Test
    void aModelThatGainsSeasonsForecastsThemWithinDays() {
        Model without = Specs.of("seasons=none").newModel("k");
        IntToDoubleFunction load = t -> 50 + 8 * Math.sin(t * Math.PI / 12);
        Random noise = new Random(5);
        ObjIntConsumer<Model> learn = (model, t) -> model.learn(
                Example.of(Features.of()).withTime((480_000L + t) * HOUR),
                load.applyAsDouble(t) + noise.nextGaussian() / 2);
        IntStream.range(0, 1000).forEach(t -> learn.accept(without, t));
        Model model = Model.fromBytes(Specs.of(""), "k", without.toBytes(null), null);

        IntStream.range(1000, 1048).forEach(t -> learn.accept(model, t));

        assertThat(model.forecast(24).stream()
                        .mapToDouble(step -> Math.abs(step.prediction() - load.applyAsDouble(1047 + step.step())))
                        .average()
                        .orElseThrow())
                .as("a flat line is off by 5")
                .isLessThan(2);
    }

    private static Model restored(String before, String after) {
        Model model = Specs.of(before).newModel("k");
        run(model, 0, 400);
        return Model.fromBytes(Specs.of(after), "k", model.toBytes(null), null);
    }

    private static Set<String> drivers(Model model) {
        return model.weights().importance().keySet();
    }

    @ParameterizedTest
    @CsvSource({
        "seasons=none,''",
        "'',seasons=none",
        "'',seasons=day",
        "seasons=week,''",
        "'',trees=on",
        "trees=on,trees=off",
        "algorithm=d-ogd,algorithm=d-ogd seasons=day"
    })
    void itGoesOnUnderOtherOptionalStages(String before, String after) {
        Model model = restored(before, after);

        assertThat(model.rounds()).isEqualTo(400);
        assertThat(run(model, 400, 430))
                .isLessThan((after.contains("d-ogd") ? 1 : FAR_BELOW)
                        * run(Specs.of(after).newModel("k"), 400, 430));
        assertThat(Model.fromBytes(model.spec(), "k", model.toBytes(null), null).toBytes(null))
                .isEqualTo(model.toBytes(null));
    }

    @Test
    void gainingSeasonsCostsLittleMeanwhile() {
        assertThat(run(restored("seasons=none", ""), 400, 600))
                .isLessThan(1.25 * run(restored("seasons=none", "seasons=none"), 400, 600));
    }

    @Test
    void itGainsSeasonsAndForecastsThem() {
        Model model = restored("seasons=none", "");
        run(model, 400, 700);

        assertThat(run(model, 700, 800)).isLessThan(1.1 * run(seasonalFromItsStart(), 700, 800));
        assertThat(drivers(model)).contains("(seasons)");
        assertThat(model.forecast(24).stream().mapToDouble(Outlook::prediction).summaryStatistics())
                .matches(day -> day.getMax() - day.getMin() > 3);
    }

    private static Model seasonalFromItsStart() {
        Model model = Specs.of("").newModel("k");
        run(model, 0, 700);
        return model;
    }

    @Test
    void treesStayUntilTheyAreTurnedOff() {
        int without = restored("", "").toBytes(null).length;

        assertThat(restored("trees=on", "").toBytes(null))
                .isEqualTo(restored("trees=on", "trees=on").toBytes(null))
                .hasSizeGreaterThan(2 * without);
        assertThat(restored("trees=on", "trees=off").toBytes(null)).hasSizeLessThan(without + 100);
    }

    @Test
    void aWaitingPredictionKeepsItsScoreAndGivesNoNotesToOtherStages() {
        Model before = restored("", "");
        Forecast made = before.predict(example(400));
        Model after = Model.fromBytes(Specs.of("trees=on"), "k", before.toBytes(null), null);

        assertThat(made.data.notesFor(before.inner.stages)).isNotSameAs(Notes.NONE);
        assertThat(made.data.notesFor(after.inner.stages)).isSameAs(Notes.NONE);
        run(after, 401, 403);
        assertThat(after.learn(example(400), label(400), made).loss()).isEqualTo(made.loss(label(400)));
    }

    @Test
    void aNewMemberLearnsAndEarnsItsPlaceInTheMix() {
        double[] losses = DoubleStream.of(0.1, 0)
                .map(rate -> {
                    Model model = Specs.changing(
                                    Specs.of(""),
                                    Ensemble.Of.class,
                                    mix -> new Ensemble.Of(
                                            mix.loss(), List.of(mix.bases().get(0), new FadingMean.Of(rate)), 0, 0))
                            .newModel("k");
                    Random random = new Random(1);
                    IntStream.range(0, 3000)
                            .forEach(t -> model.learn(
                                    Specs.example(Specs.gaussians(random, 12)),
                                    Math.sin(t / 60.0) + random.nextGaussian()));
                    return model.metrics().avgLoss();
                })
                .toArray();

        assertThat(losses[0]).isLessThan(losses[1]);
    }

    @Test
    void bytesOfALaterReleaseAreRefusedByTheirLayout() {
        byte[] state = Specs.of("").newModel("k").toBytes(null);
        state[0]++;

        assertThatThrownBy(() -> Model.fromBytes(Specs.of(""), "k", state, null))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("layout " + state[0]);
    }

    /** Stored state holds a hash of this very text, so no setting may be added to it. */
    @Test
    void theStructureIsClosed() {
        assertThat(Specs.of("").structure())
                .hasToString("{algorithm=auto, domain=not the simplex, hidden=0, intercept=true, loss=squared,"
                        + " matrix=default, max-features=1024, scale=standard}");
        assertThat(Specs.of("coverage=0.5 seed=3").structure())
                .isEqualTo(Specs.of("").structure());
    }
}
