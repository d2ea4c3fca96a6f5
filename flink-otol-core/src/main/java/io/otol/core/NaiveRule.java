package io.otol.core;

import java.util.Locale;

/** What anyone could predict without a model, from the labels that are known at the time. */
public enum NaiveRule {
    /** The key's last label; of two classes, with a probability of 0.9. */
    LAST_LABEL,
    /** The constant that suits the loss: the running mean, a running quantile, or the classes' base rates. */
    MEAN,
    /** The latest label at the same time of day, or else the last label. */
    DAY_AGO,
    /** The latest label at the same time of the week, or else the last label. */
    WEEK_AGO,
    /** For steps of a day or more: the label 52 weeks ago, or else the last label. */
    YEAR_AGO;

    /** Its name in the outputs, such as {@code week-ago}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
