/** Measures D-Regret, and runs the shadow learners that a model is compared with. Not public API. */
@NullMarked
package io.otol.core.internal.regret;

import org.jspecify.annotations.NullMarked;
