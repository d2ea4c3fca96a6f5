package io.otol.core.internal.plan;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.stage.Design;
import java.util.List;

/**
 * One stage of a stored pipeline, as its row in the table of stages gets it.
 *
 * @param constants stands at what {@link Design#writeConstants} wrote
 * @param version the one that it was stored with
 * @param plan the settings that the model is restored under
 */
public record StoredDesign(StateReader constants, int version, List<Design> bases, Plan plan) {
    public Design base() {
        if (bases.size() != 1) {
            throw StateReader.damaged("a stage that wraps one other has " + bases.size());
        }
        return bases.get(0);
    }
}
