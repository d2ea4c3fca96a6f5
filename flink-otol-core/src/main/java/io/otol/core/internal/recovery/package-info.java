/** Champion and challenger: how a key gets over a shock. Start at {@link io.otol.core.internal.recovery.Recovery}. Not public API. */
@NullMarked
package io.otol.core.internal.recovery;

import org.jspecify.annotations.NullMarked;
