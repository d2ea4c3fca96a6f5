/** The stages that learn by themselves. Any of them can be a member of a mix. Not public API. */
@NullMarked
package io.otol.core.internal.member;

import org.jspecify.annotations.NullMarked;
