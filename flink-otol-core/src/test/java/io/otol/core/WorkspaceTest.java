package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WorkspaceTest {
    private static double[] run(Learner learner, int seed) {
        Random random = new Random(seed);
        return IntStream.range(0, 20_000)
                .mapToDouble(t -> learner.learn(Specs.gaussians(random, 3), random.nextGaussian()))
                .toArray();
    }

    @ParameterizedTest
    @ValueSource(strings = {"algorithm=ogd", "algorithm=d-ogd", "algorithm=ot-ons", "algorithm=auto"})
    void aSettledLearnerAllocatesNothingWithOrWithoutOne(String settings) {
        Learner learner = Specs.of(settings).newLearner("k");
        Workspace workspace = new Workspace();
        double[] features = {0.5, -1, 2};
        run(learner, 1);
        learner.learn(features, 0, 1, null, workspace);
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        int events = 20_000;
        long before = 0;
        // The first half lets it settle on these labels: a change starts a challenger.
        for (int t = 0; t < 2 * events; t++) {
            before = t == events ? threads.getCurrentThreadAllocatedBytes() : before;
            learner.predict(features, workspace);
            learner.learn(features, t % 3);
            learner.predict(features);
            learner.learn(features, t % 5, 1, null, workspace);
        }
        // The smallest object takes 16 bytes, so less than a byte an event is none.
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(events);
    }

    @Test
    void threadsThatShareASpecDoNotDisturbEachOther() {
        LearnerSpec spec = Specs.of("algorithm=d-ogd");
        List<double[]> atOnce = IntStream.range(0, 8)
                .parallel()
                .mapToObj(seed -> run(spec.newLearner("k"), seed))
                .toList();
        for (int seed = 0; seed < atOnce.size(); seed++) {
            assertThat(atOnce.get(seed)).isEqualTo(run(spec.newLearner("k"), seed));
        }
    }

    @Test
    void aPartMayRunALearnerOfTheSameSpecInsideALearner() {
        List<Learner> inner = new ArrayList<>();
        LearnerSpec spec = Specs.builder("algorithm=ogd")
                .step(t -> {
                    inner.forEach(learner -> learner.predict(new double[] {9, 9, 9}));
                    return 0.01;
                })
                .build();
        double[] undisturbed = run(spec.newLearner("k"), 1);
        inner.add(spec.newLearner("inner"));
        assertThat(run(spec.newLearner("k"), 1)).isEqualTo(undisturbed);
    }
}
