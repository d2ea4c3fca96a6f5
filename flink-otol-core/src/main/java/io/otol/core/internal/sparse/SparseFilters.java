package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.feature.Term;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The weights by name of several Kalman filters with diagonal covariances, which differ in their prior variance. */
final class SparseFilters {
    /** The share of its prior that a weight's variance regains with each use, so that it can follow a change. */
    private static final double DRIFT = 1e-4;

    private static final int MOST_SHOWN = 1000;

    private final float[] priors;
    private final NameTable table;

    /**
     * What the strongest names do, in units of the score.
     *
     * @param weights for each unit of a name's value
     * @param effects for its usual value
     * @param drivers each field's standard deviation. That of a field of words or tags is shared among them
     */
    public record Strongest(Map<String, Double> weights, Map<String, Double> effects, Map<String, Double> drivers) {}

    public SparseFilters(List<Double> priors, int cap) {
        this.priors = new float[priors.size()];
        for (int filter = 0; filter < priors.size(); filter++) {
            this.priors[filter] = priors.get(filter).floatValue();
        }
        table = new NameTable(cap, priors.size());
    }

    /** Fills the lookup for an event, and changes nothing else. */
    public void look(List<Term> terms, Lookup lookup) {
        lookup.reserve(terms.size());
        Arrays.fill(lookup.sums, 0);
        Arrays.fill(lookup.variances, 0);
        // Short loops of their own, so that the processor waits for several cells or rows at once.
        for (int i = 0; i < terms.size(); i++) {
            lookup.rows[i] = table.rowOf(terms.get(i).hash());
        }
        for (int i = 0; i < terms.size(); i++) {
            if (lookup.rows[i] < 0) {
                lookup.entry(i).start(terms.get(i), priors);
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

    /**
     * Learns the event that {@link #look} has just left in the lookup.
     *
     * @param steps for each filter: a mean moves by this times its variance and its input
     * @param narrowings for each filter: a variance loses this times the square of that product
     */
    public void learn(List<Term> terms, Lookup lookup, double[] steps, double[] narrowings) {
        // Once a name is added, a known one may have lost its row.
        boolean hasAdded = false;
        for (int i = 0; i < terms.size(); i++) {
            Term term = terms.get(i);
            int row = lookup.rows[i];

            if (row < 0) {
                Entry entry = lookup.entry(i);
                learn(entry, term, lookup.inputs[i], steps, narrowings);
                table.add(Name.of(term), term.hash(), entry);
                hasAdded = true;
            } else if (!hasAdded || table.rowOf(term.hash()) == row) {
                learn(table.entry(row), term, lookup.inputs[i], steps, narrowings);
            }
        }
    }

    private void learn(Entry entry, Term term, double input, double[] steps, double[] narrowings) {
        for (int filter = 0; filter < steps.length; filter++) {
            double variance = entry.variance(filter);
            double prior = priors[filter];
            double gain = variance * input;
            entry.believe(filter, entry.mean(filter) + (float) (steps[filter] * gain), (float)
                    Vectors.clamp(variance - narrowings[filter] * gain * gain + DRIFT * prior, DRIFT * prior, prior));
        }
        entry.observe(term, input);
    }

    /** With the filters mixed in these shares, after so many events. */
    public Strongest strongest(double[] shares, long events) {
        Map<String, Double> byField = new HashMap<>();
        double[] squares = new double[table.size()];
        for (int row = 0; row < squares.length; row++) {
            double weight = table.entry(row).weight(shares);
            squares[row] = table.entry(row).mass() * weight * weight;
            byField.merge(table.name(row).field(), squares[row], Double::sum);
        }
        Strongest found = new Strongest(new LinkedHashMap<>(), new LinkedHashMap<>(), new HashMap<>());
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
                    found.weights.put(name.text(), entry.weight(shares) / entry.size());
                    found.effects.put(name.text(), entry.weight(shares));
                    if (name.kind() == Term.Kind.CATEGORY) {
                        found.drivers.put(name.field(), deviation);
                    } else {
                        found.drivers.put(name.text(), deviation * squares[row] / whole);
                    }
                });
        return found;
    }

    public void write(StateWriter out) {
        table.write(out);
    }

    public void read(StateReader in) {
        table.read(in);
    }
}
