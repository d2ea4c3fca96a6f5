package io.otol.core.internal.global;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.stage.Fields;
import org.jspecify.annotations.Nullable;

/**
 * An event as the global model is asked about it.
 *
 * @param own the key's own prediction; a margin for two classes
 * @param seasonalLabels as {@code Input.seasonalLabels()}
 */
public record Question(
        String key,
        KeyProfile profile,
        Fields fields,
        @Nullable Moment moment,
        double own,
        double[] seasonalLabels) implements KeyProfile.Asked {}
