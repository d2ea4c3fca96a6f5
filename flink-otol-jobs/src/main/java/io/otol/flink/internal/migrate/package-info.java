/** All that is known of what earlier releases stored. Each reader here gives today's objects. */
@NullMarked
package io.otol.flink.internal.migrate;

import org.jspecify.annotations.NullMarked;
