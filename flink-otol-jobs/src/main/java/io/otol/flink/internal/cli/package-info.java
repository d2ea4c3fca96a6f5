/** The commands: parsing, messages and exit status. */
@NullMarked
package io.otol.flink.internal.cli;

import org.jspecify.annotations.NullMarked;
