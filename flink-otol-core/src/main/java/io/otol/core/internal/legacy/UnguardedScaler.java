package io.otol.core.internal.legacy;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.preprocessing.Scaler;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Stage;
import java.util.function.UnaryOperator;

/**
 * Reads a {@link Scaler} of format 1 or 2, which was stored without a recovery around it.
 *
 * @param state gives the scaler's bytes in the layout of format 2
 */
record UnguardedScaler(Scaler.Of scaler, UnaryOperator<StateReader> state) implements Design {
    @Override
    public Stage create() {
        return scaler.create();
    }

    @Override
    public Stage read(StateReader in) {
        return scaler.guarded(scaler.readBare(state.apply(in)));
    }
}
