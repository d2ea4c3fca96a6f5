package io.otol.core.internal.wrapper;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.feature.FeatureIndex;
import io.otol.core.internal.plan.StoredDesign;
import io.otol.core.internal.score.Chances;
import io.otol.core.internal.score.Softmax;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Extras;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.part.RefusedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One against all: each class gets a binary learner with its first label. Their margins become chances by way of a
 * {@link Softmax}. Its score is the chance of the likeliest class.
 */
public final class Classes implements Stage {
    /** The most classes of one key. */
    public static final int MOST = 100;

    private final Of design;
    private final List<Rival> rivals;
    private final Softmax softmax;
    private List<String> names;

    /** The position of the last label's class; −1 before the first. */
    private int last;

    /**
     * The design.
     *
     * @param first the learner of each of the first classes
     * @param favoured how many classes get that one
     * @param later a cheaper one for the others
     * @param calibrates whether the softmax learns
     */
    public record Of(Design first, int favoured, Design later, boolean calibrates) implements Design {
        /** Reads what {@link #writeConstants} wrote. */
        public static Of from(StoredDesign stored) {
            List<Design> bases = stored.bases();
            if (bases.size() != 2) {
                throw StateReader.damaged("its classes have " + bases.size() + " kinds of learner");
            }
            return new Of(
                    bases.get(0),
                    stored.constants().size(),
                    bases.get(1),
                    stored.constants().flag());
        }

        @Override
        public void writeConstants(StateWriter out) {
            out.count(favoured);
            out.flag(calibrates);
        }

        @Override
        public List<Design> bases() {
            return List.of(first, later);
        }

        private Design learnerOf(int position) {
            return position < favoured ? first : later;
        }

        @Override
        public Stage create() {
            return new Classes(this, List.of(), new ArrayList<>(), new Softmax(), -1);
        }

        @Override
        public Stage read(StateReader in) {
            List<String> names = new ArrayList<>();
            List<Rival> rivals = new ArrayList<>();
            for (int left = in.length(); left > 0; left--) {
                names.add(in.text());
                rivals.add(new Rival(in.count(), learnerOf(rivals.size()).read(in)));
            }
            return new Classes(this, List.copyOf(names), rivals, Softmax.read(in), in.size() - 1);
        }

        @Override
        public Memo newMemo() {
            return new Vote(this);
        }
    }

    /** A class's learner, and how many events came before its first. */
    private record Rival(long missed, Stage stage) {}

    /** The room for one class's learner. */
    private record Seat(Input input, Memo memo, Findings.Regret regret) {}

    private static final class Vote extends Memo {
        private final Of design;
        private final List<Seat> seats = new ArrayList<>();
        private final Label label = new Label();
        private double[] margins = {};
        private Chances chances = Chances.NONE;

        private Vote(Of design) {
            super(design);
            this.design = design;
        }

        @Override
        public Findings findings() {
            return super.findings().withClasses(() -> chances);
        }

        private Seat seat(int position) {
            while (seats.size() <= position) {
                Memo memo = design.learnerOf(seats.size()).newMemo();
                seats.add(new Seat(new Input(), memo, memo.findings().requireRegret()));
            }
            return seats.get(position);
        }

        @Override
        public Notes notes() {
            Notes[] below = new Notes[margins.length];
            Arrays.setAll(below, position -> seat(position).memo.notes());
            return Notes.of(Notes.NONE.own(), below);
        }
    }

    private Classes(Of design, List<String> names, List<Rival> rivals, Softmax softmax, int last) {
        this.design = design;
        this.names = names;
        this.rivals = rivals;
        this.softmax = softmax;
        this.last = last;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        Vote vote = (Vote) blank;
        vote.margins = new double[rivals.size()];
        double[] shadows = new double[rivals.size()];
        for (int position = 0; position < shadows.length; position++) {
            Seat seat = vote.seat(position);
            vote.margins[position] = ask(rivals.get(position), input, earlier.base(position), seat);
            shadows[position] = seat.regret.shadowScore(0);
        }
        vote.chances = new Chances(names, softmax.chances(vote.margins), new Softmax().chances(shadows), last);
        return vote.of(input, vote.chances.highest());
    }

    private static double ask(Rival rival, Input input, Notes earlier, Seat seat) {
        return rival.stage
                .predict(seat.input.fillAfter(input, rival.missed), earlier, seat.memo)
                .score();
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        Vote vote = (Vote) memo;
        String name = requireNonNull(label.className());
        int known = names.indexOf(name);
        int position = known >= 0 ? known : names.size();
        Rival own = known >= 0 ? rivals.get(known) : newcomer(name, vote);
        if (!teach(own, position, 1, vote, label)) {
            return false;
        }
        for (int other = 0; other < rivals.size(); other++) {
            if (other != position) {
                // One that would diverge skips the event: it is too late to refuse it.
                teach(rivals.get(other), other, -1, vote, label);
            }
        }
        if (known < 0) {
            rivals.add(own);
            names = Stream.concat(names.stream(), Stream.of(name)).toList();
        } else if (design.calibrates) {
            softmax.learn(vote.margins, known, label.importance());
        }
        last = position;
        return true;
    }

    private Rival newcomer(String name, Vote vote) {
        if (names.size() >= MOST) {
            throw new RefusedException(
                    "the class '" + name + "' is one too many: a model has at most " + MOST + " classes");
        }
        Input input = vote.input();
        FeatureIndex index = input.index();
        Shape shape = Shape.of(input.features().length, index, input.stream());
        Rival rival = new Rival(
                input.round() - 1, design.learnerOf(names.size()).create().widened(shape));
        ask(rival, input, Notes.NONE, vote.seat(names.size()));
        return rival;
    }

    private static boolean teach(Rival rival, int position, double side, Vote vote, Label label) {
        return rival.stage.learn(
                vote.seat(position).memo, vote.label.fill(side, label.importance(), label.isLate(), null));
    }

    @Override
    public void write(StateWriter out) {
        out.count(names.size());
        for (int position = 0; position < names.size(); position++) {
            out.text(names.get(position));
            out.count(rivals.get(position).missed);
            rivals.get(position).stage.write(out);
        }
        softmax.write(out);
        out.count(last + 1L);
    }

    @Override
    public Stage widened(Shape shape) {
        List<Rival> wider = new ArrayList<>();
        rivals.forEach(rival -> wider.add(new Rival(rival.missed, rival.stage.widened(shape))));
        return new Classes(design, names, wider, softmax, last);
    }

    @Override
    public Explanation explain(Shape shape) {
        Map<String, Explanation> byClass = new LinkedHashMap<>();
        for (int position = 0; position < names.size(); position++) {
            byClass.put(names.get(position), rivals.get(position).stage.explain(shape));
        }
        return Explanation.NONE.with(Extras.ofClasses(byClass));
    }
}
