/** Gives a learner its key's earlier labels as inputs. Not public API. */
@NullMarked
package io.otol.core.internal.lag;

import org.jspecify.annotations.NullMarked;
