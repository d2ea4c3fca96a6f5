package io.otol.core.internal.global;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.score.ClassProbabilities;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.stage.Input;

/**
 * A label, with all that its group needs to learn it.
 *
 * @param question with the key's profile as it was before the label
 * @param chances what was said of each class; {@link ClassProbabilities#NONE} for a number or two classes
 * @param className empty for those
 */
public record Lesson(
        Question question,
        Advice advice,
        ClassProbabilities chances,
        double label,
        String className,
        double importance) {
    static Lesson blank() {
        Question none = new Question("", new KeyProfile(), Fields.of(new double[0]), null, 0, Input.NO_LABELS);
        return new Lesson(none, Advice.NONE, ClassProbabilities.NONE, 0, "", 0);
    }

    /** Returns the stored one. Of its moment, a group reads only the times. */
    Lesson transfer(StateStream state) {
        Moment moment = question.moment();
        Question stored = new Question(
                state.text(question.key()),
                state.part(question.profile()),
                question.fields().transfer(state),
                new Moment(
                        state.signed(moment == null ? 0 : moment.time()),
                        state.signed(moment == null ? 0 : moment.local()),
                        Cadence.UNKNOWN,
                        0,
                        Moment.Order.LATEST),
                0,
                Input.NO_LABELS);
        return new Lesson(
                stored,
                advice.transfer(state),
                chances.transfer(state),
                state.number(label),
                state.text(className),
                state.number(importance));
    }
}
