package io.otol.core.internal.forecast;

/**
 * What the stages say of a step.
 *
 * @param error their mean absolute error
 * @param planEffect how much of the prediction is due to a plan
 * @param lift the factor by which other keys say that the plan's novel features move a label; else 1
 */
public record Opinion(double prediction, double error, double planEffect, double lift) {
    /** With the effect that the plan has on the history's forecast, in place of their own. They are slower to learn one. */
    Opinion withEffect(double planned, double unplanned) {
        double usual = prediction - planEffect;
        double moved =
                planned > 0 && unplanned > 0 && usual > 0 ? usual * planned / unplanned : usual + planned - unplanned;
        return new Opinion(moved, error, moved - usual, lift);
    }
}
