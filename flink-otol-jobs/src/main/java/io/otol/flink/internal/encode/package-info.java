/** The JSON that the job writes, and the exported models that it reads back. */
@NullMarked
package io.otol.flink.internal.encode;

import org.jspecify.annotations.NullMarked;
