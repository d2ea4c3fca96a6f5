package io.otol.core.internal.recovery;

import io.otol.core.internal.config.Config;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;

/** A stage that standardises by running statistics, which a shock can spoil. */
public interface Recoverable extends Stage {
    /** Its design, which can make it without a {@link Recovery} around it. */
    interface Maker extends Design.Around {
        Config config();

        Recoverable createBare();

        @Override
        RecoveryMemo newMemo();
    }

    /** 0 if the feature is not standardised, or has no spread yet. */
    double inverseDeviationOfFeature(int feature);

    /** 0 if the label is not standardised, or has no spread yet. */
    double inverseDeviationOfLabel();

    /** Replaces a feature's statistics by those of values that lie between the bounds. */
    void restandardise(int feature, double low, double high);

    @Override
    Recoverable widened(Shape shape);
}
