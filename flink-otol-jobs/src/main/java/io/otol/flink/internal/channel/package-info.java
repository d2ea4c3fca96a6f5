/** The outputs, each declared once: its name, its typed columns, and when it has records. Encoders are elsewhere. */
@NullMarked
package io.otol.flink.internal.channel;

import org.jspecify.annotations.NullMarked;
