package io.otol.core.internal.feature;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TermTest {
    @ParameterizedTest
    @ValueSource(ints = {2, 3, 32, 33, 5000})
    void termsAreSortedByHashAndThoseOfOneNameKeepTheirOrder(int count) {
        Random random = new Random(count);
        List<Term> terms = IntStream.range(0, count)
                .mapToObj(i -> new Term("n" + random.nextInt(count), 1, Term.Kind.NUMBER, i, 1))
                .toList();

        assertThat(Term.sortedByHash(terms))
                .isEqualTo(terms.stream()
                        .sorted(Comparator.comparingLong(Term::hash))
                        .toList());
    }
}
