/** Reads what earlier formats stored. Today's pipelines do not build on it. Not public API. */
@NullMarked
package io.otol.core.internal.legacy;

import org.jspecify.annotations.NullMarked;
