/** Calendars of holidays: those of countries, and the user's own file. Not public API. */
@NullMarked
package io.otol.flink.internal.input.holiday;

import org.jspecify.annotations.NullMarked;
