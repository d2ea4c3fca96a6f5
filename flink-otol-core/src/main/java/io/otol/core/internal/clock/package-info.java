/** A key's place in time: its step, its calendar, and where an event lies on it. Not public API. */
@NullMarked
package io.otol.core.internal.clock;

import org.jspecify.annotations.NullMarked;
