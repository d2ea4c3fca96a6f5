/** The operators and how they are wired. They read state, call the core and emit; they hold no maths. */
@NullMarked
package io.otol.flink.internal.operator;

import org.jspecify.annotations.NullMarked;
