/** Turns one record's bytes into an event, or into a rejection that says why not. Nothing here throws on bad input. */
@NullMarked
package io.otol.flink.internal.decode;

import org.jspecify.annotations.NullMarked;
