/** The second wing: the operators that route labels, order by time and learn. */
@NullMarked
package io.otol.flink.internal.learn;

import org.jspecify.annotations.NullMarked;
