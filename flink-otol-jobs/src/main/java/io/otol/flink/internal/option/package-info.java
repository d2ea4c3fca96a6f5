/** Every option, declared once for the command line, the YAML file and the manual. */
@NullMarked
package io.otol.flink.internal.option;

import org.jspecify.annotations.NullMarked;
