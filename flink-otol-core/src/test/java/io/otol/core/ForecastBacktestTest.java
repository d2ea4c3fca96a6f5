package io.otol.core;

import static io.otol.core.ForecastShapesTest.weekly;
import static io.otol.core.Series.DAY;
import static io.otol.core.Series.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ForecastBacktestTest {
    private final Random random = new Random(6);

    private Model daily(String settings, int days, IntToDoubleFunction label) {
        return ForecastShapesTest.trained(Specs.builder(settings), t -> START + t * DAY, days, label);
    }

    @Test
    void theFiguresAreThoseOfTheNoise() {
        ForecastSkill skill = daily("forecast=14", 600, t -> weekly(t) + 10 * random.nextGaussian())
                .metrics()
                .forecast();
        ForecastSkill.Figures all = skill.overall();

        // The noise's mean size is 8, and that of a difference of two draws 11.3.
        assertThat(all.wape()).isBetween(0.075, 0.095);
        assertThat(all.naiveWape()).isCloseTo(0.113, within(0.012));
        assertThat(all.mase()).isBetween(0.66, 0.85);
        assertThat(all.naiveMase()).isCloseTo(1, within(0.12));
        assertThat(all.bias()).isCloseTo(0, within(0.02));
        assertThat(all.coverage()).isBetween(0.86, 0.96);
        assertThat(skill.steps())
                .extracting(ForecastSkill.Figures::step)
                .isEqualTo(IntStream.rangeClosed(1, 14).boxed().toList());
        assertThat(skill.steps().stream()
                        .mapToLong(ForecastSkill.Figures::labels)
                        .sum())
                .isEqualTo(all.labels());
    }

    @Test
    void aFlatForecastOfARisingSeriesIsEverMoreTooLow() {
        List<ForecastSkill.Figures> steps = daily("algorithm=d-ogd forecast=14", 300, t -> 100 + t)
                .metrics()
                .forecast()
                .steps();

        assertThat(steps.get(13).bias())
                .isLessThan(steps.get(0).bias() - 0.03)
                .isCloseTo(-steps.get(13).wape(), within(1e-3));
        assertThat(steps.get(3).naiveMase()).isCloseTo(1, within(1e-9));
        assertThat(steps.get(10).naiveMase()).isCloseTo(2, within(1e-9));
    }

    @Test
    void itsStateIsBoundedAndComesBackToTheBit() {
        LearnerSpec spec = Specs.of("forecast=50 quantiles=0.5");
        Model model = spec.newModel("k");
        Model restored = spec.newModel("k");
        int[] sizes = new int[2];
        for (int t = 0; t < 5000; t++) {
            Example example = Series.at(START + t * DAY / 4, t % 3);
            double label = Series.load(example.time()) + random.nextGaussian();
            assertThat(restored.learn(example, label).forecast().quantiles())
                    .isEqualTo(model.learn(example, label).forecast().quantiles());
            if (t % 97 == 0) {
                byte[] bytes = restored.toBytes(null);
                sizes[t / 2500] = Math.max(sizes[t / 2500], bytes.length);
                restored = Model.fromBytes(spec, "k", bytes, null);
            }
        }
        assertThat(restored.toBytes(null)).isEqualTo(model.toBytes(null));
        assertThat(Metrics.fromBytes(restored.metrics().toBytes()).forecast().steps())
                .isEqualTo(model.metrics().forecast().steps())
                .hasSize(50);
        // All that still grows is the means of the days, up to 1,200 floats.
        assertThat(sizes[1]).isLessThan(sizes[0] + 4800);
    }

    @Test
    void itChangesNoPredictionAndIsOnlyForThoseWhoAsk() {
        Model scored = daily("forecast=7", 100, t -> weekly(t) + t % 5);
        Model plain = daily("", 100, t -> weekly(t) + t % 5);

        assertThat(scored.metrics().avgLoss()).isEqualTo(plain.metrics().avgLoss());
        assertThat(List.of(scored, plain))
                .map(model -> model.metrics().forecast().isEmpty())
                .containsExactly(false, true);
    }
}
