package io.otol.core.internal.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.part.Losses;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GrowerTest {
    private static final int ROWS = 1000;
    private static final int NUMBER = 0;
    private static final int CATEGORY = 1;
    private static final int NOISE = 2;

    private final double[] gains = new double[Row.WIDEST];
    private final Window window = new Window(ROWS);

    /** With no penalty and no shrinkage, so that a leaf is its rows' mean. */
    private Tree grow(int depth, ToDoubleFunction<float[]> label) {
        Random random = new Random(1);
        for (int i = 0; i < ROWS; i++) {
            Row row = row(random.nextInt(10), 1 + random.nextInt(4));
            row.number(NOISE, random.nextGaussian());
            window.add(row, 0, 0, label.applyAsDouble(row.values), 1);
        }
        window.columns.forEach(column -> column.rebin(ROWS, 0));
        TreeGrower grower = new TreeGrower(new BoostingParameters(ROWS, ROWS, 1, depth, 1, 1, 1, 1e-9));
        Tree tree = grower.chooseSplits(window, Losses.squared(), 7, gains);
        grower.fitLeaves(tree, window, Losses.squared());
        return tree;
    }

    private static Row row(int number, int category) {
        Row row = new Row();
        row.number(NUMBER, number);
        row.category(CATEGORY, category);
        return row;
    }

    @Test
    void aStepIsSplitAtItsEdgeAndCreditedToItsColumn() {
        Tree tree = grow(1, row -> row[NUMBER] > 6 ? 3 : -1);

        assertThat(tree.valueOf(row(6, 1).values)).isCloseTo(-1, within(1e-4f));
        assertThat(tree.valueOf(row(7, 1).values)).isCloseTo(3, within(1e-4f));
        assertThat(gains[NUMBER]).isPositive();
        assertThat(gains[CATEGORY] + gains[NOISE]).isZero();
    }

    @Test
    void categoriesAreGroupedByTheirLabelsAndNotByTheirCodes() {
        Tree tree = grow(1, row -> row[CATEGORY] % 2 == 0 ? 1 : -1);

        assertThat(IntStream.rangeClosed(1, 4).map(code -> Math.round(tree.valueOf(row(0, code).values))))
                .containsExactly(-1, 1, -1, 1);
    }

    @Test
    void twoLevelsFitAnInteractionAndTheWindowKeepsWhatTheyNowSay() {
        grow(2, row -> row[NUMBER] > 4 && row[CATEGORY] > 2 ? 2 : 0);

        assertThat(window.corrections).containsExactly(window.labels, within(1e-4f));
    }
}
