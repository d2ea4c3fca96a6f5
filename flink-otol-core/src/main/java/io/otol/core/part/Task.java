package io.otol.core.part;

/** What the labels are. */
public enum Task {
    /** Any real number. */
    REGRESSION,
    /** −1 or +1. */
    CLASSIFICATION,
    /** The names of classes, which are found as they come. It takes the losses of classification. */
    MULTICLASS
}
