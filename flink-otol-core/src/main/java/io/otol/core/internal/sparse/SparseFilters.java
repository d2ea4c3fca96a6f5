package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.feature.Term;
import io.otol.core.internal.stage.Explanation;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The weights by name of several Kalman filters with diagonal covariances, which differ in their prior variance. */
final class SparseFilters {
    private static final int MOST_SHOWN = 1000;

    private final float[] priors;
    private final NameTable table;

    private final boolean sharesPriors;

    /** @param sharesPriors whether an event's categories share a filter's prior */
    public SparseFilters(List<Prior> priors, int cap, boolean sharesPriors) {
        this.sharesPriors = sharesPriors;
        this.priors = new float[priors.size()];
        for (int filter = 0; filter < priors.size(); filter++) {
            this.priors[filter] = (float) priors.get(filter).terms();
        }
        table = new NameTable(cap, priors.size());
    }

    /** Fills the lookup for an event, and changes nothing else. */
    public void look(List<Term> terms, Lookup lookup) {
        lookup.begin(terms, sharesPriors);
        // Short loops of their own, so that the processor waits for several cells or rows at once.
        for (int i = 0; i < terms.size(); i++) {
            lookup.rows[i] = table.rowOf(terms.get(i).hash());
        }
        for (int i = 0; i < terms.size(); i++) {
            if (lookup.rows[i] < 0) {
                lookup.entry(i).start(terms.get(i), priors, lookup.priorShare(terms.get(i)));
            } else {
                lookup.entry(i).copyFrom(table.entry(lookup.rows[i]), Entry.width(priors.length));
            }
        }
        for (int i = 0; i < terms.size(); i++) {
            Entry entry = lookup.entry(i);
            double input = entry.input(terms.get(i));
            lookup.inputs[i] = input;
            for (int filter = 0; filter < priors.length; filter++) {
                lookup.sums[filter] += entry.mean(filter) * input;
                lookup.variances[filter] += entry.variance(filter) * input * input;
            }
        }
    }

    /** Learns the event that {@link #look} has just left in the lookup. */
    public void learn(List<Term> terms, Lookup lookup, Steps steps) {
        // Once a name is added, a known one may have lost its row.
        boolean hasAdded = false;
        for (int i = 0; i < terms.size(); i++) {
            Term term = terms.get(i);
            int row = lookup.rows[i];

            if (row < 0) {
                Entry entry = lookup.entry(i);
                learn(entry, term, lookup.inputs[i], lookup.priorShare(term), steps);
                table.add(Name.of(term), term.hash(), entry);
                hasAdded = true;
            } else if (!hasAdded || table.rowOf(term.hash()) == row) {
                learn(table.entry(row), term, lookup.inputs[i], lookup.priorShare(term), steps);
            }
        }
    }

    private void learn(Entry entry, Term term, double input, double share, Steps steps) {
        for (int filter = 0; filter < priors.length; filter++) {
            double variance = entry.variance(filter);
            entry.believe(filter, entry.mean(filter) + (float) steps.move(filter, variance * input), (float)
                    steps.narrowed(filter, variance, input, share * priors[filter]));
        }
        entry.observe(term, input);
    }

    /** Adds what the strongest names do, with the filters mixed in these shares, after so many events. A field of words or tags shares its deviation among them. */
    void explain(double[] shares, long events, Explanation model) {
        Map<String, Double> byField = new HashMap<>();
        double[] squares = new double[table.size()];
        for (int row = 0; row < squares.length; row++) {
            double weight = table.entry(row).weight(shares);
            squares[row] = table.entry(row).mass() * weight * weight;
            byField.merge(table.name(row).field(), squares[row], Double::sum);
        }
        Map<String, Double> drivers = new HashMap<>();
        IntStream.range(0, squares.length)
                .filter(row -> squares[row] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> -squares[row]))
                .limit(MOST_SHOWN)
                .forEachOrdered(row -> {
                    Name name = table.name(row);
                    Entry entry = table.entry(row);
                    double whole = byField.getOrDefault(name.field(), 0.0);
                    double deviation = Math.sqrt(whole / events);
                    model.sparseWeights.put(name.text(), entry.weight(shares) / entry.size());
                    model.sparseEffects.put(name.text(), entry.weight(shares));
                    if (name.kind() == Term.Kind.CATEGORY) {
                        drivers.put(name.field(), deviation);
                    } else {
                        drivers.put(name.text(), deviation * squares[row] / whole);
                    }
                });
        drivers.forEach(model::plusDriver);
        model.leavingOut("weak names", table.size() > MOST_SHOWN);
    }

    public void transfer(StateStream state) {
        table.transfer(state);
    }
}
