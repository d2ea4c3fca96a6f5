package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.part.RefusedException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GlobalModelTest {
    private static final long DAY = Duration.ofDays(1).toMillis();
    private static final long START = Instant.parse("2026-01-05T00:00:00Z").toEpochMilli();
    private static final int KEYS = 40;

    /** A group and its keys' models. */
    private static final class Panel {
        final LearnerSpec spec;
        final Map<String, Model> models = new HashMap<>();
        GlobalModel global;

        Panel(String settings) {
            spec = Specs.of(settings);
            global = new GlobalModel(spec);
        }

        Model of(String key) {
            return global.adopt(models.computeIfAbsent(key, spec::newModel));
        }

        /** The mean relative error. */
        double run(int from, int to) {
            double errors = 0;
            for (int day = from; day < to; day++) {
                for (int key = 0; key < KEYS; key++) {
                    double label = sales(key, day);
                    errors += Math.abs(of("k" + key)
                                            .learn(example(key, day), label)
                                            .forecast()
                                            .prediction()
                                    / label
                            - 1);
                }
            }
            return errors / KEYS / (to - from);
        }

        void storeAndRead() {
            global = GlobalModel.fromBytes(spec, global.toBytes());
            models.replaceAll((key, model) -> Model.fromBytes(spec, key, model.toBytes(null), null));
        }
    }

    private static boolean hasDeal(int key, int day) {
        return new SplittableRandom(1009L * key + day).nextInt(8) == 0;
    }

    private static Example example(int key, int day) {
        return example(key, day, hasDeal(key, day));
    }

    private static Example example(int key, int day, boolean deal) {
        return Example.of(Features.builder()
                        .number("deal", deal ? 1 : 0)
                        .category("aisle", key % 2 == 0 ? "small" : "large")
                        .build())
                .withTime(START + day * DAY);
    }

    /** A deal triples them. */
    private static double sales(int key, int day) {
        return (key % 2 == 0 ? 20 : 200)
                * (1 + key % 5 / 20.0)
                * (hasDeal(key, day) ? 3 : 1)
                * (1 + 0.04 * new SplittableRandom(-7919L * key - day).nextGaussian());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "loss=absolute", "loss=poisson", "algorithm=d-ogd"})
    void aNewKeysFirstPredictionAndIntervalComeFromTheGroupAndItKnowsADealThatItHasNeverHad(String settings) {
        Panel panel = new Panel(settings + " quantiles=0.1,0.9");
        panel.run(0, 150);
        Model fresh = panel.of("new");
        Forecast first = fresh.predict(example(1, 150, false));

        assertThat(first.prediction()).isBetween(160.0, 280.0);
        assertThat(first.lower()).isLessThan(first.prediction());
        assertThat(first.upper()).isBetween(first.prediction() + 1, 600.0);
        assertThat(first.quantiles()).hasSize(2);
        for (int day = 150; day < 154; day++) {
            fresh.learn(example(1, day, false), 150);
        }
        assertThat(fresh.predict(example(1, 154, true)).prediction()).isBetween(330.0, 520.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Lee", "Lee\\, K", "Lee\\\\"})
    void aNewKeyStartsFromItsSecondFieldWhateverItsFirstHolds(String first) {
        Panel panel = new Panel("");
        Example plain = Example.of(Features.builder().number("deal", 0).build());
        for (int key = 0; key < 3000; key++) {
            panel.of("s" + key + (key % 2 == 0 ? ",small" : ",large")).learn(plain, key % 2 == 0 ? 20 : 200);
        }

        assertThat(panel.of(first + ",small").predict(plain).prediction()).isBetween(10.0, 40.0);
        assertThat(panel.of(first + ",large").predict(plain).prediction()).isBetween(150.0, 250.0);
    }

    @Test
    void anItemThatHasOnlyPlansGetsAForecast() {
        Panel panel = new Panel("forecast=3");
        panel.run(0, 150);
        Model fresh = panel.of("new");
        assertThat(fresh.canForecast()).isFalse();
        for (int day = 160; day < 163; day++) {
            fresh.plan(example(1, day, day == 161));
        }

        assertThat(fresh.forecast(3))
                .extracting(step -> (step.time() - START) / DAY)
                .containsExactly(160L, 161L, 162L);
        assertThat(fresh.forecast(3)).allMatch(step -> step.planned() && step.lower() < step.upper());
        assertThat(fresh.forecast(3).get(0).prediction()).isBetween(160.0, 280.0);
        assertThat(fresh.forecast(3).get(1).prediction()).isGreaterThan(400);

        fresh.learn(example(1, 160, false), 100);
        assertThat(fresh.forecast(2))
                .extracting(Outlook::prediction)
                .satisfiesExactly(
                        deal -> assertThat(deal).isBetween(200.0, 400.0),
                        plain -> assertThat(plain).isBetween(75.0, 135.0));
    }

    @Test
    void storingTheGroupAndItsKeysChangesNoPrediction() {
        Panel straight = new Panel("");
        Panel stored = new Panel("");
        for (int day = 0; day < 90; day += 3) {
            stored.storeAndRead();
            assertThat(stored.run(day, day + 3)).isEqualTo(straight.run(day, day + 3));
        }
        assertThat(stored.global.toBytes()).isEqualTo(straight.global.toBytes());
        assertThat(stored.global.importance()).containsKey("deal");
        assertThatThrownBy(() -> GlobalModel.fromBytes(Specs.of("loss=absolute"), stored.global.toBytes()))
                .isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void predictingAndARefusedLabelChangeNothing() {
        Panel panel = new Panel("bounds=0:");
        panel.run(0, 20);
        byte[] before = panel.global.toBytes();

        panel.of("k1").predict(Example.of(Features.builder().number("other", 1).build()));
        panel.of("k1").forecast(5);
        assertThatThrownBy(() -> panel.of("k1").learn(example(1, 20), -1)).isInstanceOf(RefusedException.class);
        assertThat(panel.global.toBytes()).isEqualTo(before);
    }

    @Test
    void aLateLabelIsChargedToTheForecastThatWasGivenOut() {
        Panel panel = new Panel("");
        panel.run(0, 20);
        Forecast made = Forecast.fromBytes(
                panel.spec, panel.of("k1").predict(example(1, 20)).toBytes());
        panel.of("k3").learn(example(3, 20), 500);

        assertThat(panel.of("k1").learn(example(1, 20), 190, made).loss()).isEqualTo(made.loss(190));
        assertThat(panel.global.rounds()).isEqualTo(20 * KEYS + 2);
    }

    @Test
    void aGrownModelKeepsItsNextPredictionWhenItIsAdopted() {
        Panel panel = new Panel("");
        panel.run(0, 60);
        Model grown = panel.spec.newModel("old");
        for (int day = 0; day < 60; day++) {
            grown.learn(example(1, day), sales(1, day));
        }
        double alone = grown.predict(example(1, 60)).prediction();

        assertThat(panel.global.adopt(grown).predict(example(1, 60)).prediction())
                .isEqualTo(alone);
    }

    @ParameterizedTest
    @ValueSource(strings = {"huge", "heavy tail", "features", "importance"})
    void oneWildKeyDoesNotHarmTheOthers(String how) {
        Panel calm = new Panel("");
        Panel disturbed = new Panel("");
        SplittableRandom random = new SplittableRandom(1);
        double errors = 0;
        for (int day = 0; day < 150; day++) {
            Example example = how.equals("features")
                    ? Example.of(Features.builder()
                                    .number("deal", 1e12 * random.nextGaussian())
                                    .build())
                            .withTime(START + day * DAY)
                    : example(0, day).withImportance(how.equals("importance") ? 1e9 : 1);
            disturbed
                    .of("wild")
                    .learn(
                            example,
                            how.equals("heavy tail")
                                    ? Math.exp(10 * random.nextGaussian()) % 1e25
                                    : 1e15 * random.nextGaussian());
            double today = disturbed.run(day, day + 1);
            errors += day < 50 ? 0 : today / 100;
        }
        calm.run(0, 50);

        assertThat(errors).isLessThan(1.1 * calm.run(50, 150));
        assertThat(disturbed.of("new").predict(example(1, 150, false)).prediction())
                .isBetween(100.0, 440.0);
    }

    @Test
    void aKeyThatIsUnlikeTheOthersFollowsItsOwnModel() {
        Panel panel = new Panel("");
        Model alone = panel.spec.newModel("odd");
        double shared = 0;
        double own = 0;
        for (int day = 0; day < 300; day++) {
            panel.run(day, day + 1);
            double label = (hasDeal(0, day) ? 20 : 100) + new SplittableRandom(day).nextGaussian();
            double withGroup = panel.of("odd").learn(example(0, day), label).loss();
            double without = alone.learn(example(0, day), label).loss();
            shared += day < 150 ? 0 : withGroup;
            own += day < 150 ? 0 : without;
        }

        assertThat(shared).isLessThan(1.2 * own);
    }

    @Test
    void aKeyIsToldOfClassesThatItHasNeverHad() {
        Panel panel = new Panel("task=multiclass");
        SplittableRandom random = new SplittableRandom(2);
        double loss = 0;
        for (int i = 0; i < 3000; i++) {
            int word = random.nextInt(4);
            Example example =
                    Example.of(Features.builder().text("note", "about w" + word).build());
            Model model = panel.of("k" + random.nextInt(1000));
            Outcome outcome = model.learn(
                    example,
                    "c" + word,
                    Forecast.fromBytes(panel.spec, model.predict(example).toBytes()));
            loss += i < 2000 ? 0 : outcome.loss() / 1000;
            assertThat(outcome.forecast().probabilities().values().stream()
                            .mapToDouble(chance -> chance)
                            .sum())
                    .isCloseTo(i == 0 ? 0 : 1, within(1e-6));
            if (i == 1500) {
                panel.storeAndRead();
            }
        }

        assertThat(loss).isLessThan(0.1);
        assertThat(panel.models.values())
                .allMatch(model -> !Double.isInfinite(model.metrics().warm().loss(NaiveRule.MEAN)));
    }

    @Test
    void anIncidentIsNotTaughtToTheGroup() {
        Panel panel = new Panel("sensitivity=medium");
        panel.run(0, 150);
        long rounds = panel.global.rounds();

        assertThat(panel.of("k1").learn(example(1, 150, false), 1e5).alert()).isPresent();
        assertThat(panel.global.rounds()).isEqualTo(rounds);
    }

    @Test
    void aLearnerWithABoundOnItsRegretIsRefused() {
        assertThatThrownBy(() -> new GlobalModel(Specs.of("algorithm=d-ogd radius=5")))
                .hasMessageContaining("--radius");
    }
}
