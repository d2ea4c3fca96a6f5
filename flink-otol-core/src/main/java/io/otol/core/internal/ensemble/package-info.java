/** Weighs several learners by how they have done, and lets idle ones sleep. Not public API. */
@NullMarked
package io.otol.core.internal.ensemble;

import org.jspecify.annotations.NullMarked;
