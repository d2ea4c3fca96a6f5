/** What a spec's settings come to. Not public API. */
@NullMarked
package io.otol.core.internal.config;

import org.jspecify.annotations.NullMarked;
