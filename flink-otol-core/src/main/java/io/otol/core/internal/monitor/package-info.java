/** What watches a key's predictions and labels from outside its pipeline. Not public API. */
@NullMarked
package io.otol.core.internal.monitor;

import org.jspecify.annotations.NullMarked;
