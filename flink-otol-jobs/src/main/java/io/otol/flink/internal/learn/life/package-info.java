/** One key's whole life, with no Flink: predict, wait for a label, learn, expire. */
@NullMarked
package io.otol.flink.internal.learn.life;

import org.jspecify.annotations.NullMarked;
