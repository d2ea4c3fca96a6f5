package io.otol.core.part;

import java.io.Serializable;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** A calendar of holidays. Those of one name are taken to have one effect, whatever their dates. */
public interface Holidays extends Serializable {
    /** The name of the holiday on this date; null on any other day. It is asked for every event, so it must be quick. */
    @Nullable
    String nameOn(LocalDate date);
}
