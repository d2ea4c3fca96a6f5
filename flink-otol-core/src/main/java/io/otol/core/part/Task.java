package io.otol.core.part;

/** What a loss expects its labels to be. */
public enum Task {
    /** Any real number. */
    REGRESSION,
    /** −1 or +1. */
    CLASSIFICATION
}
