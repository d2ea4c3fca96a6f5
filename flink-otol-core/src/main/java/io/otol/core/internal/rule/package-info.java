/** The paper's algorithms: one loop over a step, an expert and the trust put in it. Not public API. */
@NullMarked
package io.otol.core.internal.rule;

import org.jspecify.annotations.NullMarked;
