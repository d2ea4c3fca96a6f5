/** LIBSVM: how it is told and parsed. */
@NullMarked
package io.otol.flink.internal.input.libsvm;

import org.jspecify.annotations.NullMarked;
