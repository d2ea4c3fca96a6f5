/** Results for people: the verdict, the summary on a terminal, charts and the HTML page. */
@NullMarked
package io.otol.flink.internal.report;

import org.jspecify.annotations.NullMarked;
