package io.otol.core.internal.pipeline;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Stage;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;

/** The pipelines of one spec, which differ in their {@link OptionalStages}. Safe for several threads. */
public final class Pipelines {
    private final Config config;
    private final long structure;
    private final BiFunction<Config, OptionalStages, Design> maker;
    private final Map<Integer, Pipeline> byCode = new ConcurrentHashMap<>();

    /**
     * @param structure a hash of the settings that stored state cannot outlive
     * @param maker {@link DefaultPipeline#of}, except in tests
     */
    public Pipelines(Config config, long structure, BiFunction<Config, OptionalStages, Design> maker) {
        this.config = config;
        this.structure = structure;
        this.maker = maker;
    }

    public Config config() {
        return config;
    }

    public KeyPipeline create(String key, boolean forModel) {
        Pipeline pipeline = pipeline(OptionalStages.of(config, key, forModel).code());
        return new KeyPipeline(config, pipeline, key, 0, 0, pipeline.root.create());
    }

    /** @param asPrior for a new key that starts from the model: it drops the D-Regret, and any trees that the key is not to have */
    public KeyPipeline read(String key, boolean forModel, boolean asPrior, StateReader in) {
        checkStructure(in);
        Pipeline stored = pipeline(in.size());
        if (stored.stages.forModel() != forModel) {
            throw StateStream.damaged("it is a model's where a learner's is wanted, or the reverse");
        }
        long rounds = in.count();
        double regret = in.number();
        OptionalStages wanted = (asPrior && !config.trees().covers(key) ? stored.stages.withoutTrees() : stored.stages)
                .under(config, key);
        if (!asPrior && wanted.equals(stored.stages)) {
            return new KeyPipeline(config, stored, key, rounds, regret, stored.root.read(in));
        }
        StateWriter out = new StateWriter(in.objects);
        Stage grafted = DefaultPipeline.grafting(config, stored.stages, wanted).read(in);
        (asPrior ? grafted.asPrior() : grafted).transfer(out);
        Pipeline pipeline = pipeline(wanted.code());
        return new KeyPipeline(config, pipeline, key, rounds, asPrior ? 0 : regret, pipeline.root.read(out.reread()));
    }

    /** Reads the hash of the structure, and returns it if it is this spec's. */
    public long checkStructure(StateReader in) {
        if (in.bits(0) != structure) {
            throw new IllegalArgumentException(
                    "the state was learned with another algorithm, loss, scaling, intercept or model shape");
        }
        return structure;
    }

    private Pipeline pipeline(int code) {
        return byCode.computeIfAbsent(code, any -> {
            OptionalStages stages = OptionalStages.ofCode(code);
            return new Pipeline(structure, stages, maker.apply(config, stages));
        });
    }
}
