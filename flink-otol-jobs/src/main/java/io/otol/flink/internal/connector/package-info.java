/** Where records come from and go to: Kafka, plain files, and the standard streams. */
@NullMarked
package io.otol.flink.internal.connector;

import org.jspecify.annotations.NullMarked;
