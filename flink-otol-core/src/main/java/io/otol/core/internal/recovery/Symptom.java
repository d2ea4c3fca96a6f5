package io.otol.core.internal.recovery;

/** Why a challenger is tried. The trial for one gives way to that for a later one. Stored by position. */
enum Symptom {
    NONE,
    HIGH_ERROR,

    /** A shock has just passed. Any model that lived through it, a challenger too, may have been spoiled. */
    FALLEN_ERROR,
    NARROW_FEATURE,
    NARROW_LABEL
}
