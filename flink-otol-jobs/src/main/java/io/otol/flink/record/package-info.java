/** What flows into and out of the learners. Flink serializes each of these without Kryo. */
@NullMarked
package io.otol.flink.record;

import org.jspecify.annotations.NullMarked;
