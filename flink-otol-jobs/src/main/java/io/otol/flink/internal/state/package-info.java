/** What the operators keep in Flink's state, and its bytes. Every layout here is part of the state format. */
@NullMarked
package io.otol.flink.internal.state;

import org.jspecify.annotations.NullMarked;
