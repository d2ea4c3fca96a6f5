/** Flink's serializer, snapshot and type information, once, for every record and state of ours. */
@NullMarked
package io.otol.flink.internal.serial;

import org.jspecify.annotations.NullMarked;
