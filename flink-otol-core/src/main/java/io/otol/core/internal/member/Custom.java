package io.otol.core.internal.member;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.part.CustomLearner;
import io.otol.core.part.RefusedException;

/** A user's own learner as a stage. */
public final class Custom implements Stage {
    private CustomLearner learner;

    public record Of(CustomLearner.Factory factory) implements Design {

        @Override
        public Stage create() {
            return new Custom(factory.create());
        }
    }

    private Custom(CustomLearner learner) {
        this.learner = learner;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        double score = learner.predict(input.features().clone());
        if (!Limits.usable(score)) {
            throw new RefusedException(Limits.describeUnusable("the custom learner's prediction", score));
        }
        return blank.of(input, score);
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        learner.learn(memo.input().features().clone(), label.value(), label.importance());
        return true;
    }

    @Override
    public void transfer(StateStream state) {
        learner = (CustomLearner) state.object(learner);
    }

    @Override
    public Stage widened(Shape shape) {
        return this;
    }
}
