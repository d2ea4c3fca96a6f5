package io.otol.core.internal.feature;

import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Limits;
import io.otol.core.part.RefusedException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Parts an event into what takes a slot and what becomes a {@link Term}. Every slot costs time with every event, so only
 * a field's first categories and a key's first sparse numbers get one. It is scratch space, and belongs in a memo.
 */
public final class FeatureSplitter {
    private static final int CATEGORIES_PER_FIELD = 31;
    private static final int SPARSE_NUMBERS = 128;

    /** A classifier's categories are terms anyway, and take slots, for the trees, only while it has fewer than these. */
    private static final int CLASS_SLOTS = 128;

    /** An event with more fields is a signal or an image, and its whole numbers are no ids. */
    private static final int MOST_IDS = 64;

    /** To meet none of fewer expected names than this may be chance. */
    private static final int TELLING = 4;

    /** New for each event: storing into a list that has grown old costs the collector a memory fence each time. */
    private List<Term> terms = new ArrayList<>();

    private double[] values = {};
    private @Nullable String @Nullable [] categories;

    private final boolean classifies;
    private final int maxFeatures;

    /** @param classifies whether every category and whole number is a term, with or without a slot */
    public FeatureSplitter(boolean classifies, int maxFeatures) {
        this.classifies = classifies;
        this.maxFeatures = maxFeatures;
    }

    /** Parts an event, whose arrays stay as they are. What takes no slot is missing from the values and categories. */
    public void sift(
            FeatureIndex index,
            String[] names,
            double[] allValues,
            @Nullable String @Nullable [] allCategories,
            boolean sparse,
            List<? extends Items> bags) {
        if (sparse || !bags.isEmpty() || !terms.isEmpty()) {
            terms = new ArrayList<>(sparse ? names.length : 0);
        }
        values = allValues;
        categories = allCategories;
        if (sparse) {
            siftNumbers(index, names);
        } else if (allCategories != null) {
            siftCategories(index, names, allCategories);
        }
        if (classifies && !sparse && names.length <= MOST_IDS) {
            addWholeNumbers(names, allValues, allCategories);
        }
        for (Items bag : bags) {
            double share = Term.shareAmong(bag.items().size());
            for (String item : bag.items()) {
                terms.add(Term.of(Slot.category(bag.name(), item), Term.Kind.ITEM, share));
            }
        }
        // So that the order of the fields is moot.
        terms = terms.size() < 2 ? terms : Term.sortedByHash(terms);
    }

    /** Each may be an id. It keeps its slot as a quantity, and the weights decide between the two. */
    private void addWholeNumbers(String[] names, double[] all, @Nullable String @Nullable [] texts) {
        for (int i = 0; i < names.length; i++) {
            if (all[i] == (long) all[i] && (texts == null || texts[i] == null)) {
                terms.add(Term.of(Slot.category(names[i], Long.toString((long) all[i])), Term.Kind.CATEGORY, 1));
            }
        }
    }

    /** Each is a term, and has a slot as well while there are few. */
    private void siftNumbers(FeatureIndex index, String[] names) {
        double[] all = values;
        values = all.clone();
        int nonZeros = 0;
        for (double value : all) {
            nonZeros += Math.abs(value) > 0 ? 1 : 0;
        }
        double share = Term.shareAmong(nonZeros);
        int fresh = 0;
        for (int i = 0; i < names.length; i++) {
            if (Math.abs(all[i]) > Limits.VALUE) {
                throw new RefusedException(Limits.describeUnusable("feature '" + names[i] + "'", all[i]));
            }
            String name = Slot.shorten(names[i]);
            long hash = Hashing.of(name);
            if (Math.abs(all[i]) > 0) {
                terms.add(new Term(name, hash, name.length(), Term.Kind.NUMBER, all[i], share));
            }
            if (!index.hasNumber(name, hash)) {
                values[i] = Double.NaN;
                fresh++;
            }
        }
        if (index.slots().size() + fresh <= SPARSE_NUMBERS && mayBeFew(index, names.length, names.length - fresh)) {
            values = all;
        }
    }

    /** If all of a stream's names could have slots, an event would meet about so many of those that have one by now. */
    private static boolean mayBeFew(FeatureIndex index, int names, int known) {
        double expected = (double) names * index.sparseNumbers() / SPARSE_NUMBERS;
        return expected < TELLING || known >= 0.75 * expected;
    }

    private void siftCategories(FeatureIndex index, String[] names, @Nullable String[] all) {
        @Nullable String[] kept = null;
        int room = Math.min(classifies ? CLASS_SLOTS : maxFeatures, FeatureIndex.mostNamed(maxFeatures))
                - index.slots().size();
        for (int i = 0; i < names.length; i++) {
            String category = all[i];
            if (category == null) {
                continue;
            }
            Slot slot = Slot.category(names[i], category);
            boolean hasSlot = index.has(slot);
            if (!hasSlot && index.categoriesOf(names[i]) < CATEGORIES_PER_FIELD) {
                // One that has been learned in a shared slot stays there.
                hasSlot = room-- > 0 || index.hasBucketFor(slot, maxFeatures);
            }
            if (!hasSlot) {
                if (kept == null) {
                    kept = all.clone();
                    categories = kept;
                    values = values.clone();
                }
                kept[i] = null;
                values[i] = Double.NaN;
            }
            if (!hasSlot || classifies) {
                terms.add(Term.of(slot, Term.Kind.CATEGORY, 1));
            }
        }
    }

    /** The event's values, with NaN for what takes no slot. */
    public double[] values() {
        return values;
    }

    /** The event's categories, with null for what takes no slot. */
    public @Nullable String @Nullable [] categories() {
        return categories;
    }

    /** The event's terms, in the order of their hashes. */
    public List<Term> terms() {
        return terms;
    }
}
