package io.otol.benchmarks;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.DenseInstance;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.Instances;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import io.otol.core.Learner;
import io.otol.core.LearnerSpec;
import io.otol.core.Workspace;
import io.otol.core.part.Domain;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import moa.classifiers.functions.SGD;
import vowpalWabbit.learner.VWLearners;
import vowpalWabbit.learner.VWScalarLearner;

/** Predicts and learns one event of the pool with one key's model. */
interface Contender {
    double step(int key, int event);

    /** @param settings ours, apart from {@code literal}, which forces Construct's loop over vectors */
    static Contender of(String name, Map<String, String> settings, int width, int keys) {
        Pool pool = new Pool(width, Set.of("hinge", "logistic").contains(settings.getOrDefault("loss", "")));
        return switch (name) {
            case "moa" -> moa(pool, width, keys);
            case "vw" -> vowpalWabbit(pool, keys);
            default -> ours(name, settings, pool, keys);
        };
    }

    private static Contender ours(String algorithm, Map<String, String> settings, Pool pool, int keys) {
        LearnerSpec.Builder builder = LearnerSpec.builder().set("algorithm", algorithm);
        settings.forEach((name, value) -> {
            if (name.equals("literal")) {
                builder.domain(new Everywhere());
            } else {
                builder.set(name, value);
            }
        });
        LearnerSpec spec = builder.build();
        Learner[] learners = IntStream.range(0, keys)
                .mapToObj(key -> spec.newLearner("k" + key))
                .toArray(Learner[]::new);
        // As an operator does.
        Workspace workspace = new Workspace();
        return (key, event) -> learners[key].learn(pool.features[event], pool.labels[event], 1, null, workspace);
    }

    /** Its instances are built beforehand. */
    private static Contender moa(Pool pool, int width, int keys) {
        InstancesHeader header = new InstancesHeader(new Instances(
                "pool",
                IntStream.rangeClosed(0, width)
                        .mapToObj(i -> new Attribute("a" + i))
                        .toList(),
                0));
        header.setClassIndex(width);
        Instance[] instances = new Instance[Pool.SIZE];
        for (int i = 0; i < Pool.SIZE; i++) {
            double[] values = Arrays.copyOf(pool.features[i], width + 1);
            values[width] = pool.labels[i];
            instances[i] = new DenseInstance(1, values);
            instances[i].setDataset(header);
        }
        SGD[] learners = new SGD[keys];
        for (int key = 0; key < keys; key++) {
            learners[key] = new SGD();
            learners[key].lossFunctionOption.setChosenLabel("SQUAREDLOSS");
            learners[key].setModelContext(header);
            learners[key].prepareForUse();
        }
        return (key, event) -> {
            double[] votes = learners[key].getVotesForInstance(instances[event]);
            learners[key].trainOnInstance(instances[event]);
            return votes.length == 0 ? 0 : votes[0];
        };
    }

    /** One learner with a namespace for each key, as its users do it. The lines are built beforehand. */
    private static Contender vowpalWabbit(Pool pool, int keys) {
        VWScalarLearner learner = VWLearners.create("--quiet");
        String[] lines = new String[Pool.SIZE];
        Arrays.setAll(
                lines,
                i -> (float) pool.labels[i] + " |k" + i % keys
                        + IntStream.range(0, pool.features[i].length)
                                .mapToObj(j -> " " + j + ":" + (float) pool.features[i][j])
                                .collect(Collectors.joining()));
        return (key, event) -> learner.learn(lines[event]);
    }

    /** No bound, and no cost to project; but it does not say that it is a ball, so no shortcut applies. */
    record Everywhere() implements Domain {
        @Override
        public void project(double[] point) {}

        @Override
        public double support(double[] direction) {
            return Double.POSITIVE_INFINITY;
        }

        @Override
        public double diameter(int dimension) {
            return Double.POSITIVE_INFINITY;
        }
    }
}
