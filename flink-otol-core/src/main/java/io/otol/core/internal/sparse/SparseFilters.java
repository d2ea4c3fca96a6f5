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

/** The weights by name of several Kalman filters with diagonal covariances, which differ in their prior variance. */
final class SparseFilters {
    /** The share of its prior that a weight's variance regains with each use, so that it can follow a change. */
    private static final double DRIFT = 1e-4;

    private static final int MOST_SHOWN = 1000;

    private final float[] unknown;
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
        unknown = new float[2 * priors.size()];
        for (int filter = 0; filter < priors.size(); filter++) {
            unknown[2 * filter + 1] = priors.get(filter).floatValue();
        }
        table = new NameTable(cap);
    }

    public boolean isEmpty() {
        return table.entries().isEmpty();
    }

    /** Fills the lookup for an event, and changes nothing else. */
    public void look(List<Term> terms, Lookup lookup) {
        lookup.reserve(terms.size());
        Arrays.fill(lookup.sums, 0);
        Arrays.fill(lookup.variances, 0);
        // A short loop of its own, so that the processor waits for several entries at once.
        for (int i = 0; i < terms.size(); i++) {
            Entry known = table.get(terms.get(i).hash());
            lookup.entries[i] = known != null ? known : new Entry(terms.get(i), unknown.clone());
        }
        for (int i = 0; i < terms.size(); i++) {
            Entry entry = lookup.entries[i];
            double input = entry.input(terms.get(i));
            lookup.inputs[i] = input;
            for (int filter = 0; filter < lookup.sums.length; filter++) {
                lookup.sums[filter] += entry.beliefs[2 * filter] * input;
                lookup.variances[filter] += entry.beliefs[2 * filter + 1] * input * input;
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
        for (int i = 0; i < terms.size(); i++) {
            Entry entry = lookup.entries[i];
            double input = lookup.inputs[i];
            for (int filter = 0; filter < steps.length; filter++) {
                double variance = entry.beliefs[2 * filter + 1];
                double prior = unknown[2 * filter + 1];
                double gain = variance * input;
                entry.beliefs[2 * filter] += (float) (steps[filter] * gain);
                entry.beliefs[2 * filter + 1] = (float) Vectors.clamp(
                        variance - narrowings[filter] * gain * gain + DRIFT * prior, DRIFT * prior, prior);
            }
            boolean isNew = entry.mass() == 0;
            entry.observe(terms.get(i), input);
            if (isNew) {
                table.add(entry);
            }
        }
    }

    /** With the filters mixed in these shares, after so many events. */
    public Strongest strongest(double[] shares, long events) {
        Map<String, Double> byField = new HashMap<>();
        table.entries().forEach(entry -> byField.merge(fieldOf(entry), squares(entry, shares), Double::sum));
        Strongest found = new Strongest(new LinkedHashMap<>(), new LinkedHashMap<>(), new HashMap<>());
        table.entries().stream()
                .filter(entry -> squares(entry, shares) > 0)
                .sorted(Comparator.comparingDouble(entry -> -squares(entry, shares)))
                .limit(MOST_SHOWN)
                .forEachOrdered(entry -> {
                    double whole = byField.getOrDefault(fieldOf(entry), 0.0);
                    double deviation = Math.sqrt(whole / events);
                    found.weights.put(entry.name, entry.weight(shares) / entry.size());
                    found.effects.put(entry.name, entry.weight(shares));
                    if (entry.kind == Term.Kind.CATEGORY) {
                        found.drivers.put(fieldOf(entry), deviation);
                    } else {
                        found.drivers.put(entry.name, deviation * squares(entry, shares) / whole);
                    }
                });
        return found;
    }

    /** Sparse numbers count as one field, like the words of a text. */
    private static String fieldOf(Entry entry) {
        return entry.kind == Term.Kind.NUMBER ? "" : entry.name.substring(0, entry.fieldLength);
    }

    private static double squares(Entry entry, double[] shares) {
        double weight = entry.weight(shares);
        return entry.mass() * weight * weight;
    }

    public void write(StateWriter out) {
        table.write(out);
    }

    public void read(StateReader in) {
        table.read(in, unknown.length / 2);
    }
}
