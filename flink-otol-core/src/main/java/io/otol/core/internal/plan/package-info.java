/** What a spec's settings come to. Not public API. */
@NullMarked
package io.otol.core.internal.plan;

import org.jspecify.annotations.NullMarked;
