/** What the learning graph is to do. The fluent API, the command line and SQL each build these once. */
@NullMarked
package io.otol.flink.internal.learn.options;

import org.jspecify.annotations.NullMarked;
