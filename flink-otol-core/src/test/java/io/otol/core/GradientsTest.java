package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GradientsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "squared",
                "absolute",
                "huber:0.7",
                "quantile:0.2",
                "poisson",
                "cauchy:2",
                "logistic",
                "hinge",
                "sigmoid"
            })
    void eachGradientEqualsItsFiniteDifference(String loss) {
        for (String shape : List.of("hidden=0", "hidden=3")) {
            AtomicInteger checked = new AtomicInteger();
            Random random = new Random(2);
            LearnerSpec spec = Specs.builder("algorithm=ot-ogd scale=none l2=0.1 loss=" + loss + " " + shape)
                    .expertSource((objective, predictor, expert) -> {
                        double[] point = Specs.gaussians(random, predictor.length);
                        double[] gradient = new double[point.length];
                        objective.gradient(point, gradient);
                        for (int i = 0; i < point.length; i++) {
                            double[] up = point.clone();
                            double[] down = point.clone();
                            up[i] += 1e-6;
                            down[i] -= 1e-6;
                            double difference = (objective.value(up) - objective.value(down)) / 2e-6;
                            assertThat(gradient[i]).isCloseTo(difference, within(1e-6 * (1 + objective.value(point))));
                            checked.incrementAndGet();
                        }
                    })
                    .build();
            Learner learner = spec.newLearner("k");
            for (int t = 0; t < 100; t++) {
                learner.learn(Specs.gaussians(random, 3), Specs.label(spec, random.nextGaussian()), 1.5);
            }
            assertThat(checked.get()).isGreaterThanOrEqualTo(400);
        }
    }
}
