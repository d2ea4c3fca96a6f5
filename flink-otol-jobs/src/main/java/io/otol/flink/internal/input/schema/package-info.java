/** What every format works with: how an input is read, and the assembly of an event from fields. */
@NullMarked
package io.otol.flink.internal.input.schema;

import org.jspecify.annotations.NullMarked;
