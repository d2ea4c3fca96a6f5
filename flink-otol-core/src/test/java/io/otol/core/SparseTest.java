package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.internal.member.LastLabel;
import io.otol.core.internal.preprocessing.FeatureEncoder;
import io.otol.core.internal.preprocessing.Scaler;
import io.otol.core.internal.regret.RegretMeter;
import io.otol.core.internal.sparse.Prior;
import io.otol.core.internal.sparse.SparseWeights;
import io.otol.core.part.RefusedException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SparseTest {
    /** The tag "good" or "bad" sets the label, among tags that say nothing. */
    private static Model tagged(Model model, int events) {
        Random random = new Random(model.rounds());
        for (int t = 0; t < events; t++) {
            boolean good = random.nextBoolean();
            List<String> tags = List.of("n" + random.nextInt(30), good ? "good" : "bad", "n" + random.nextInt(30));
            model.learn(Example.of(Features.builder().tags("tags", tags).build()), good ? 1 : -1);
        }
        return model;
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Free entry: WIN £100, free! | free entry win £ 100",
                "Straße ÉTÉ e\u0301te\u0301 ｆｕｌｌ | straße été full",
                "Привет, мир | привет мир",
                "हिन्दी भाषा | हिन्दी भाषा",
                "مرحبا، بالعالم | مرحبا بالعالم",
                "한국어 문장 | 한국어 문장",
                "我爱猫。iPhone好 | 我 我爱 爱 爱猫 猫 iphone 好",
                "コーヒ | コ コー ー ーヒ ヒ",
                "ดีมาก | ดี ดีม ม มา า าก ก",
                "soft\u00ADware👍ok | software 👍 ok"
            })
    void splitsWordsInAnyScript(String text, String words) {
        assertThat(String.join(" ", Features.Bag.ofText("note", text).items())).isEqualTo(words);
    }

    @ParameterizedTest
    @ValueSource(strings = {"task=classification", "", "task=classification algorithm=d-ogd"})
    void learnsTagsAndNamesThem(String settings) {
        Model model = tagged(Specs.of(settings).newModel("k"), 1000);
        assertThat(model.metrics().recentLoss()).isLessThan(0.15);
        Map<String, Double> weights = model.weights().byName();
        assertThat(weights.get("tags=good") - weights.get("tags=bad")).isGreaterThan(1);
    }

    @Test
    void aChosenAlgorithmTakesItemsAsIndicators() {
        assertThat(tagged(Specs.of("task=classification algorithm=ons").newModel("k"), 500)
                        .metrics()
                        .recentAccuracy())
                .isEqualTo(1);
    }

    @Test
    void wordsAreRankedAndWeightsAreBounded() {
        Model model = Specs.of("task=classification").newModel("k");
        Random random = new Random(1);
        for (int t = 0; t < 2000; t++) {
            boolean spam = random.nextBoolean();
            String text = "w" + random.nextInt(5000) + (spam ? " Prize! " : " ") + "w" + random.nextInt(5000);
            model.learn(Example.of(Features.builder().text("note", text).build()), spam ? 1 : -1);
        }
        Weights weights = model.weights();
        assertThat(weights.byName()).hasSize(1000).containsKey("note=prize");
        assertThat(weights.importance().keySet()).hasSize(100).startsWith("note=prize");
        assertThat(List.copyOf(weights.importance().values())).isSortedAccordingTo(Comparator.reverseOrder());
        assertThat(weights.importance().values().stream()
                        .mapToDouble(share -> share)
                        .sum())
                .isCloseTo(1, within(1e-9));
    }

    @Test
    void learnsACategoryOfManyValuesBesideANumber() {
        Random random = new Random(2);
        double[] effects = Specs.gaussians(random, 1500);
        Model model = Specs.of("").newModel("k");
        for (int t = 0; t < 15_000; t++) {
            int user = random.nextInt(effects.length);
            double x = random.nextGaussian();
            model.learn(
                    Example.of(Features.builder()
                            .number("x", x)
                            .category("user", "u" + user)
                            .build()),
                    x + 5 * effects[user] + 0.2 * random.nextGaussian());
        }
        assertThat(model.metrics().recentMae()).isLessThan(0.4);
        assertThat(model.weights().importance().keySet()).startsWith("user", "x");
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-3, 1e6})
    void learnsWideSparseNumbersInAnyUnit(double unit) {
        Random random = new Random(3);
        double[] effects = Specs.gaussians(random, 2000);
        Model model = Specs.of("task=classification").newModel("k");
        for (int t = 0; t < 6000; t++) {
            int[] columns = random.ints(0, effects.length).distinct().limit(5).toArray();
            double[] values = random.doubles(5, unit, 1.5 * unit).toArray();
            double margin = IntStream.range(0, 5)
                    .mapToDouble(i -> effects[columns[i]] * values[i])
                    .sum();
            String[] names = Arrays.stream(columns).mapToObj(Integer::toString).toArray(String[]::new);
            model.learn(Example.of(Features.sparse(names, values)), margin > 0 ? 1 : -1);
        }
        assertThat(model.metrics().recentAccuracy()).isGreaterThan(0.75);
    }

    @Test
    void pastItsCapItForgetsTheLeastUsefulAndGoesOnBitForBit() {
        LearnerSpec spec = Specs.of("").withStages((plan, stages) -> {
            SparseWeights.Of sparse = new SparseWeights.Of(
                    plan.loss(), List.of(new Prior(0.3, 0, 1, 1e-4), new Prior(3, 0, 1, 1e-4)), 200, new LastLabel(0));
            return new FeatureEncoder.Of(plan, true, new Scaler.Of(plan, new RegretMeter.Of(plan, sparse, List.of())));
        });
        Model model = spec.newModel("k");
        Model restored = spec.newModel("k");
        for (int t = 0; t < 6000; t++) {
            int kind = t * 7 % 40;
            Example example = Example.of(Features.builder()
                    .tags("tags", List.of("kind" + kind, "once" + t))
                    .build());
            restored = t % 97 == 0 ? Model.fromBytes(spec, "k", restored.toBytes(null), null) : restored;
            assertThat(restored.learn(example, kind % 5).loss())
                    .isEqualTo(model.learn(example, kind % 5).loss());
        }
        assertThat(model.weights().byName())
                .hasSize(200)
                .containsKeys(IntStream.range(0, 40)
                        .mapToObj(kind -> "tags=kind" + kind)
                        .toArray(String[]::new));
        assertThat(model.metrics().recentMae()).isLessThan(0.1);
    }

    @Test
    void holdsAQuarterOfAMillionNamesAndThenGrowsNoMore() {
        Model model = Specs.of("").newModel("k");
        int[] sizes = new int[3];
        for (int t = 0, block = 0; block < sizes.length; t++) {
            List<String> ids = IntStream.range(500 * t, 500 * t + 500)
                    .mapToObj(id -> "id" + (1_000_000 + id))
                    .toList();
            model.learn(Example.of(Features.builder().tags("ids", ids).build()), t % 3);
            if (t == 499 || t == 549 || t == 649) {
                sizes[block++] = model.toBytes(null).length;
            }
        }
        assertThat(sizes[1]).as("still growing at 250,000").isGreaterThan(sizes[0] + 100_000);
        assertThat(sizes[2]).isCloseTo(sizes[1], within(50)).isLessThan(20_000_000);
    }

    @Test
    void aPredictionOrARefusedEventLeavesNoName() {
        Model model = tagged(Specs.of("task=classification").newModel("k"), 50);
        byte[] before = model.toBytes(null);
        Example example =
                Example.of(Features.builder().text("note", "all new words").build());
        model.predict(example);
        assertThatThrownBy(() -> model.learn(example, 7)).isInstanceOf(RefusedException.class);
        assertThatThrownBy(() -> model.learn(Example.of(Features.sparse(new String[] {"9"}, new double[] {1e300})), 1))
                .isInstanceOf(RefusedException.class);
        assertThat(model.toBytes(null)).isEqualTo(before);
    }

    @Test
    void javaSerialisationCarriesBagsInNoNewField() throws IOException, ClassNotFoundException {
        Features features =
                Features.builder().number("x", 1).text("note", "Hello there").build();
        for (Features sent : List.of(features, features.withBags(List.of()))) {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
                out.writeObject(sent);
            }
            assertThat(new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject())
                    .isEqualTo(sent);
        }
        assertThat(features).isNotEqualTo(features.withBags(List.of()));
        assertThat(Arrays.stream(Features.class.getDeclaredFields())
                        .filter(field -> (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0)
                        .map(Field::getName))
                .containsExactlyInAnyOrder("names", "values", "categories", "sparse");
    }

    @Test
    void anArrayTakesNoBags() {
        assertThatThrownBy(() -> Features.of(1).withBags(List.of(Features.Bag.ofText("note", "a"))))
                .isInstanceOf(IllegalArgumentException.class);
    }
}
