/** JSON: how it is told, cut into records and parsed. */
@NullMarked
package io.otol.flink.internal.input.json;

import org.jspecify.annotations.NullMarked;
