/** The first wing: from bytes to events. {@code Formats} lists the formats, and each has a folder here. */
@NullMarked
package io.otol.flink.internal.input;

import org.jspecify.annotations.NullMarked;
