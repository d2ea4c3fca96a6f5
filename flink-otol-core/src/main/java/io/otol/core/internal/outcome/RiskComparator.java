package io.otol.core.internal.outcome;

/** What D-C-Risk is measured against, from the worst to the best. Stored by position: append only. */
public enum RiskComparator {
    OGD,
    BASELINE,
    MEAN
}
