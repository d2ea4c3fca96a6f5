/** The bundled job: from options to a graph, the same on a mini-cluster and on a real one. */
@NullMarked
package io.otol.flink.internal.job;

import org.jspecify.annotations.NullMarked;
