package io.otol.core;

import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.global.GroupModel;
import io.otol.core.internal.migrate.Migration;
import io.otol.core.internal.settings.Conflicts;
import io.otol.core.internal.stage.Drivers;
import java.util.Collections;
import java.util.Map;

/**
 * What a group of keys learns together. Each {@link Model} that it {@link #adopt adopts} teaches it every label, and learns how far to
 * follow it: wholly while the key is new, and not at all where the key is unlike the others. It and its models are for one thread.
 *
 * <pre>{@code
 * GlobalModel items = new GlobalModel(spec);
 * Model model = models.computeIfAbsent(item, key -> items.adopt(spec.newModel(key)));
 * model.learn(example, label);
 * }</pre>
 */
public final class GlobalModel {
    private final GroupModel group;
    private final LearnerSpec spec;
    private int storedSize;

    /**
     * One that has learned nothing.
     *
     * @throws IllegalArgumentException as {@link #check} does
     */
    public GlobalModel(LearnerSpec spec) {
        check(spec);
        this.spec = spec;
        group = new GroupModel(spec.config(), Model.MOST_CLASSES);
    }

    /** Throws an {@link IllegalArgumentException} if the spec's D-Regret is that of a class of models which a blend would leave. */
    public static void check(LearnerSpec spec) {
        Conflicts.require(
                spec.config().maySkipLabels(),
                "--global blends two models, so it cannot keep to --preset theory, --radius, --domain, --l2 or --hidden");
    }

    /**
     * Makes a model one of the group, and returns it. It keeps all that it has learned, and leaves any other group. A model that is
     * read from bytes belongs to none, and predicts alone until it is adopted again.
     *
     * @throws IllegalArgumentException if its spec has another {@link LearnerSpec#structure()}
     */
    public Model adopt(Model model) {
        if (model.inner.predictor.group() != group) {
            Conflicts.require(
                    spec.equals(model.spec())
                            || spec.structure().equals(model.spec().structure()),
                    "a global model and its keys need the same settings");
            model.inner.predictor.join(group);
        }
        return model;
    }

    /** How many labels it has learned. */
    public long rounds() {
        return group.rounds();
    }

    /**
     * Says that events of this time are about to be predicted. The labels of one time teach the group only once a later time has come, by this
     * call or with a label, so that no key's prediction knows another's label of the same time.
     */
    public void reach(long time) {
        group.reach(time);
    }

    /** What drives its trees, as in {@link Weights#importance()}. Empty for multiclass, which has none. */
    public Map<String, Double> importance() {
        return Collections.unmodifiableMap(Drivers.ranked(group.expert.drivers()));
    }

    /** The whole state, without that of the keys. */
    public synchronized byte[] toBytes() {
        StateWriter out = new StateWriter(null, storedSize);
        group.transfer(out);
        byte[] bytes = out.toBytes();
        storedSize = bytes.length;
        return bytes;
    }

    /**
     * Reads what {@link #toBytes} wrote.
     *
     * @throws IllegalArgumentException if the bytes are damaged, or were written for another loss
     */
    public static GlobalModel fromBytes(LearnerSpec spec, byte[] bytes) {
        GlobalModel global = new GlobalModel(spec);
        Migration.global(bytes, global.group);
        global.storedSize = bytes.length;
        return global;
    }
}
