/** The local broker and mini-cluster. */
@NullMarked
package io.otol.flink.internal.cli.local;

import org.jspecify.annotations.NullMarked;
