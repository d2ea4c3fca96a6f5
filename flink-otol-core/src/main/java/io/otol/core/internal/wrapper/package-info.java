/** The stages that wrap others. Each takes any base. Not public API. */
@NullMarked
package io.otol.core.internal.wrapper;

import org.jspecify.annotations.NullMarked;
