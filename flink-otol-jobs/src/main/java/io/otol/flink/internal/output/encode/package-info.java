/** Records as JSON. */
@NullMarked
package io.otol.flink.internal.output.encode;

import org.jspecify.annotations.NullMarked;
