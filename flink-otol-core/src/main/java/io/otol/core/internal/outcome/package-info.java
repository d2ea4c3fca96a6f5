/** One event as it is predicted and learned, and sums of such events. The types of the API are views of these. Not public API. */
@NullMarked
package io.otol.core.internal.outcome;

import org.jspecify.annotations.NullMarked;
