package io.otol.core.internal.sparse;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.internal.feature.Term;
import io.otol.core.internal.stage.Explanation;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SparseFiltersTest {
    private static Map<String, Double> learn(SparseFilters filters, double step, String... names) {
        List<Term> terms = Stream.of(names)
                .map(name -> new Term(name, 1, Term.Kind.NUMBER, 1, 1))
                .toList();
        Lookup lookup = new Lookup(1);
        filters.look(terms, lookup);
        Steps steps = new Steps(1);
        steps.set(0, step, 0, 0);
        filters.learn(terms, lookup, steps);
        Explanation model = new Explanation();
        filters.explain(new double[] {1}, 1, model);
        return model.sparseWeights;
    }

    @Test
    void aNameThatGivesWayWithinAnEventLeavesNothingToTheOneThatTakesItsRow() {
        SparseFilters filters = new SparseFilters(List.of(new Prior(1, 0, 1, 0)), 2, false);
        learn(filters, 8, "strong");
        learn(filters, 0.125, "weak");

        assertThat(learn(filters, 1, "new", "weak", "strong")).isEqualTo(Map.of("new", 1.0, "strong", 9.0));
    }

    @Test
    void aFullTableFindsEveryNameThatItHolds() {
        SparseFilters filters = new SparseFilters(List.of(new Prior(1, 0, 1, 0)), 100, false);
        for (int name = 0; name < 3000; name++) {
            learn(filters, 1, "n" + name);
        }
        String[] held = learn(filters, 0).keySet().toArray(String[]::new);

        assertThat(learn(filters, 1, held))
                .hasSize(100)
                .containsOnlyKeys(held)
                .allSatisfy((name, weight) -> assertThat(weight).isEqualTo(2));
    }
}
