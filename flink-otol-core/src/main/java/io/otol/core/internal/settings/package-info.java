/** The settings of a learner: their spelling, defaults and conflicts. The command line lists them too. Not public API. */
@NullMarked
package io.otol.core.internal.settings;

import org.jspecify.annotations.NullMarked;
