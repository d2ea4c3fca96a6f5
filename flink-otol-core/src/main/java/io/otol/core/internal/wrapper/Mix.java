package io.otol.core.internal.wrapper;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.plan.StoredDesign;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Extras;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.part.Loss;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Lets all its members learn, and weighs their scores by how they have done. A member that would diverge skips the event. */
public final class Mix implements Stage {
    private final Of design;
    private final Stage[] members;
    private final Mixer mixer;

    /**
     * The design.
     *
     * @param bases the members
     * @param lead the position of the one that {@link Stage#lead()} gives
     */
    public record Of(Loss loss, List<Design> bases, int lead) implements Design {
        /** Reads what {@link #writeConstants} wrote. */
        public static Of from(StoredDesign stored) {
            int lead = stored.constants().size();
            if (lead >= stored.bases().size()) {
                throw StateReader.damaged("a mix lacks its leading member");
            }
            return new Of(stored.plan().loss(), stored.bases(), lead);
        }

        @Override
        public void writeConstants(StateWriter out) {
            out.count(lead);
        }

        @Override
        public Stage create() {
            return new Mix(this, bases.stream().map(Design::create).toArray(Stage[]::new), new Mixer(bases.size()));
        }

        @Override
        public Stage read(StateReader in) {
            return readAround(readMembers(in), in);
        }

        Stage[] readMembers(StateReader in) {
            Stage[] members = new Stage[bases.size()];
            Arrays.setAll(members, i -> bases.get(i).read(in));
            return members;
        }

        Stage readAround(Stage[] members, StateReader in) {
            return new Mix(this, members, Mixer.read(in));
        }

        @Override
        public Memo newMemo() {
            return new Scores(this);
        }
    }

    private static final class Scores extends Memo {
        /** What the members are judged by: their scores when the event was first predicted. */
        private final double[] judged;

        Scores(Of design) {
            super(design);
            judged = new double[design.bases.size()];
        }

        @Override
        public Notes notes() {
            return notesWith(judged.clone());
        }
    }

    private Mix(Of design, Stage[] members, Mixer mixer) {
        this.design = design;
        this.members = members;
        this.mixer = mixer;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        double[] scores = ((Scores) blank).judged;
        for (int i = 0; i < members.length; i++) {
            scores[i] =
                    members[i].predict(input, earlier.base(i), blank.base(i)).score();
        }
        if (earlier.own().length == scores.length) {
            Vectors.copy(earlier.own(), scores);
        }
        return blank.of(input, mixer.mix(scores));
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        for (int i = 0; i < members.length; i++) {
            members[i].learn(memo.base(i), label);
        }
        mixer.learn(
                ((Scores) memo).judged,
                memo.score(),
                design.loss,
                label,
                memo.input().round());
        return true;
    }

    @Override
    public void write(StateWriter out) {
        for (Stage member : members) {
            member.write(out);
        }
        mixer.write(out);
    }

    @Override
    public Stage widened(Shape shape) {
        return new Mix(
                design,
                Arrays.stream(members).map(member -> member.widened(shape)).toArray(Stage[]::new),
                mixer);
    }

    /** The linear members' part of the score. */
    @Override
    public Explanation explain(Shape shape) {
        double[] mixed = new double[Math.max(0, shape.size())];
        double intercept = 0;
        Map<Integer, Double> byLag = new TreeMap<>();
        for (int i = 0; i < members.length; i++) {
            Explanation member = members[i].explain(shape);
            double share = mixer.share(i);
            if (member.weights().length == mixed.length) {
                Vectors.add(share, member.weights(), mixed);
                intercept += share * member.intercept();
                member.byLag().forEach((lag, weight) -> byLag.merge(lag, share * weight, Double::sum));
            }
        }
        return new Explanation(mixed, intercept, mixed, mixed, byLag, List.of(), Extras.NONE);
    }

    @Override
    public Stage lead() {
        return members[design.lead].lead();
    }
}
