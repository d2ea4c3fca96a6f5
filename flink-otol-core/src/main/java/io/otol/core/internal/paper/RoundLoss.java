package io.otol.core.internal.paper;

import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.part.Domain;
import io.otol.core.part.Objective;
import org.jspecify.annotations.Nullable;

/** One round's loss as a function of the weights. */
abstract class RoundLoss extends Memo implements Objective {
    final Problem problem;
    final Geometry.Scratch matrixScratch = new Geometry.Scratch();
    final LeastLoss leastLoss;

    private final boolean watchesGradients;
    private final Buffer hiddenUnits = new Buffer();
    private Label label = new Label();
    private int size;
    private double squaredLength;

    /** The squared norm of the score's gradient at the predictor. */
    private double sensitivity;

    /** The largest squared norm of the round's gradients, if there is a theorem to check. */
    private double steepest;

    /** @param watchesGradients whether there is a theorem to check */
    RoundLoss(Design design, Problem problem, boolean watchesGradients) {
        super(design);
        this.problem = problem;
        this.watchesGradients = watchesGradients;
        leastLoss = new LeastLoss(problem);
    }

    /** Takes in the label, for a predictor of this size. */
    void reveal(Label label, int size, double sensitivity) {
        if (this.label != label) {
            this.label = label;
        }
        this.size = size;
        squaredLength = input().squaredLength();
        this.sensitivity = sensitivity;
        steepest = 0;
    }

    Label label() {
        return label;
    }

    double target() {
        return label.value();
    }

    double importance() {
        return label.importance();
    }

    double squaredLength() {
        return squaredLength;
    }

    int size() {
        return size;
    }

    double steepest() {
        return steepest;
    }

    /** The inverse of the step that would fit the event, raised where the importance would make a share overshoot. */
    double stiffness(double share) {
        double overshoot = importance() * share;
        return problem.loss().curvature(score(), target())
                        * (sensitivity > 1 ? sensitivity : 1)
                        * (overshoot > 1 ? overshoot : 1)
                + 2 * problem.l2();
    }

    boolean diverges(double nextScore) {
        return !(Math.abs(nextScore) <= label.scoreLimit() || Math.abs(nextScore) <= Math.abs(score()));
    }

    double scoreOf(double[] weights, double[] features) {
        return problem.hidden() == 0
                ? Vectors.dot(weights, features)
                : Network.score(weights, features, hiddenUnits.ofLength(problem.hidden()));
    }

    /** Writes the gradient of a network's score, and returns that score. */
    double networkGradient(double[] weights, double[] gradient) {
        return Network.gradient(weights, features(), hiddenUnits.ofLength(problem.hidden()), gradient);
    }

    @Override
    public long round() {
        return input().round();
    }

    @Override
    public Domain domain() {
        return problem.domain();
    }

    @Override
    public double[] features() {
        return input().features();
    }

    @Override
    public double @Nullable [] givenExpert() {
        Fields expert = label.expert();
        return expert == null ? null : expert.values();
    }

    @Override
    public double value(double[] weights) {
        return lossAt(scoreOf(weights, features()))
                + (problem.l2() == 0 ? 0 : problem.l2() * Vectors.dot(weights, weights));
    }

    @Override
    public void gradient(double[] weights, double[] gradient) {
        boolean linear = problem.hidden() == 0;
        double score = linear ? Vectors.dot(weights, features()) : networkGradient(weights, gradient);
        double slope = importance() * problem.loss().slope(score, target());
        Vectors.combine(slope, linear ? features() : gradient, 2 * problem.l2(), weights, gradient);
        if (watchesGradients) {
            noteGradient(Vectors.dot(gradient, gradient));
        }
    }

    @Override
    public double lossAt(double score) {
        return importance() * problem.loss().value(score, target());
    }

    @Override
    public boolean solve(double[] start, double[] minimiser) {
        return leastLoss.minimiser(input(), label, start, minimiser);
    }

    void noteGradient(double squaredNorm) {
        steepest = Math.max(steepest, squaredNorm);
    }
}
