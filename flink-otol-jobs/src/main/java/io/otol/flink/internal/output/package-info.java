/** The third wing: from records to files and topics, and the summary of a run. */
@NullMarked
package io.otol.flink.internal.output;

import org.jspecify.annotations.NullMarked;
