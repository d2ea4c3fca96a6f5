package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.core.part.RefusedException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What every learner promises. */
@ParameterizedClass(name = "[{index}] {0}")
@MethodSource("settings")
class ContractTest {
    private static final int EVENTS = 300;

    private final LearnerSpec spec;
    private final String settings;
    private final double[][] features = new double[EVENTS][];
    private final double[] labels = new double[EVENTS];

    static Stream<String> settings() {
        Stream<String> paper = EnumSet.complementOf(EnumSet.of(Algorithm.AUTO)).stream()
                .flatMap(algorithm -> Stream.of(
                                "",
                                " domain=ball:0.4 loss=hinge l2=0.01",
                                " domain=box:-0.2:0.3 loss=huber construct-iterations=sqrt(t)",
                                " domain=simplex loss=absolute construct-iterations=5")
                        .map(rest -> "algorithm=" + algorithm + rest));
        return Stream.concat(
                paper,
                Stream.of(
                        "",
                        "task=classification",
                        "loss=hinge",
                        "loss=quantile:0.9",
                        "loss=poisson",
                        "loss=absolute",
                        "trees=on",
                        "trees=on task=classification",
                        "loss=cauchy",
                        "loss=sigmoid",
                        "hidden=4",
                        "hidden=3 expert-source=multi-start domain=ball:2",
                        "algorithm=d-ogd expert-source=gaussian",
                        "algorithm=d-ogd expert-source=exact domain=ball:1",
                        "algorithm=omgd expert-source=descent",
                        "algorithm=ot-adagrad matrix=diagonal domain=ball:0.4",
                        "algorithm=ot-ons matrix=diagonal",
                        "algorithm=d-ogd loss=poisson",
                        "algorithm=ot-ons preset=theory domain=ball:1 gradient-bound=100 l2=0.5"));
    }

    ContractTest(String settings) {
        spec = Specs.of(settings);
        this.settings = settings;
        Random random = new Random(1);
        for (int t = 0; t < EVENTS; t++) {
            features[t] = Specs.gaussians(random, 4);
            labels[t] = Specs.label(
                    spec, features[t][0] * Math.cos(t / 40.0) - features[t][2] + 0.1 * random.nextGaussian());
        }
    }

    private double[] run(Learner learner) {
        return IntStream.range(0, EVENTS)
                .mapToDouble(t -> learner.learn(features[t], labels[t]))
                .toArray();
    }

    @Test
    void leavesItsInputsUntouched() {
        double[][] before = Arrays.stream(features).map(double[]::clone).toArray(double[][]::new);
        run(spec.newLearner("k"));
        assertThat(features).isDeepEqualTo(before);
    }

    @Test
    void repeatsItselfWithTheSameSeed() throws Exception {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(spec);
        }
        LearnerSpec shipped =
                (LearnerSpec) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        double[] first = run(spec.newLearner("k"));
        assertThat(run(shipped.newLearner("k"))).containsExactly(first);
        assertThat(Arrays.stream(first).filter(Double::isFinite).distinct().count())
                .isGreaterThan(EVENTS / 2);
    }

    @Test
    void continuesFromSavedStateAsIfUninterrupted() {
        Model uninterrupted = spec.newModel("k");
        Model restored = spec.newModel("k");
        for (int t = 0; t < EVENTS; t++) {
            Features.Builder named =
                    Features.builder().number("a", features[t][0]).number("c", features[t][2]);
            Example example = Example.of((t > 100 ? named.number("b", features[t][1]) : named).build());
            restored = Model.fromBytes(spec, "k", restored.toBytes(null), null);
            assertThat(restored.learn(example, labels[t]).forecast().toBytes())
                    .isEqualTo(
                            uninterrupted.learn(example, labels[t]).forecast().toBytes());
        }
        assertThat(restored.toBytes(null)).isEqualTo(uninterrupted.toBytes(null));
    }

    /** A setting without a domain gets one, which {@code auto} must refuse. The weights must also reach its edge, or any learner would pass. */
    @Test
    void staysInItsDomain() {
        if (spec.algorithm() == Algorithm.AUTO) {
            assertThatThrownBy(() -> Specs.of(settings + " domain=ball:0.05"))
                    .hasMessageContaining("takes no --domain");
            return;
        }
        LearnerSpec bounded = settings.contains("domain=") ? spec : Specs.of(settings + " domain=ball:0.05");
        String[] domain = bounded.settings().get("domain").split(":", -1);
        Learner learner = bounded.newLearner("k");
        double nearest = Double.POSITIVE_INFINITY;
        for (int t = 0; t < EVENTS; t++) {
            learner.learn(features[t], labels[t], 1 + t % 3);
            double room = room(domain, learner.weights());
            assertThat(room).isGreaterThan(-1e-9);
            nearest = Math.min(nearest, room);
        }
        assertThat(nearest).isLessThan(1e-3);
    }

    /** How far inside its edge the weights lie. The simplex is all edge. */
    private static double room(String[] domain, double[] weights) {
        DoubleSummaryStatistics all = Arrays.stream(weights).summaryStatistics();
        return switch (domain[0]) {
            case "ball" ->
                Double.parseDouble(domain[1])
                        - Math.sqrt(Arrays.stream(weights).map(w -> w * w).sum());
            case "box" ->
                Math.min(all.getMin() - Double.parseDouble(domain[1]), Double.parseDouble(domain[2]) - all.getMax());
            default -> Math.min(all.getMin(), -Math.abs(all.getSum() - 1));
        };
    }

    @Test
    void isUnchangedByARefusedEvent() {
        Model model = spec.newModel("k");
        for (int t = 0; t < 50; t++) {
            model.learn(Specs.example(features[t]), labels[t]);
        }
        byte[] before = model.toBytes(null);
        Example good = Specs.example(features[50]);
        List<Runnable> bad = List.of(
                () -> model.learn(Specs.example(1, Double.POSITIVE_INFINITY, 0, 0), 1),
                () -> model.learn(Specs.example(1, 2), 1),
                () -> model.learn(Example.of(Features.builder().number("a", 1).build()), 1),
                () -> model.learn(good, Double.NaN),
                () -> model.learn(good, 1e200),
                () -> model.learn(good.withImportance(-1), 1),
                () -> model.learn(good.withBaseline(Double.NEGATIVE_INFINITY), 1),
                () -> model.learn(good.withExpert(Features.of(1)), 1));
        for (Runnable event : bad) {
            assertThatThrownBy(event::run).isInstanceOf(RefusedException.class);
            assertThat(model.toBytes(null)).isEqualTo(before);
        }
    }

    @Test
    void predictsWithoutLookingAtTheLabel() {
        Model model = spec.newModel("k");
        for (int t = 0; t < 60; t++) {
            Example example = Specs.example(features[t]);
            byte[] state = model.toBytes(null);
            double blind = model.predict(example).prediction();
            assertThat(model.toBytes(null)).isEqualTo(state);
            double otherLabel = Specs.label(spec, -7 * labels[t]);
            assertThat(Model.fromBytes(spec, "k", state, null)
                            .learn(example, otherLabel)
                            .forecast()
                            .prediction())
                    .isEqualTo(blind);
            assertThat(model.learn(example, labels[t]).forecast().prediction()).isEqualTo(blind);
        }
    }
}
