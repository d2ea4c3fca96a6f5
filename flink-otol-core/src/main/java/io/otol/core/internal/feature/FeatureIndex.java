package io.otol.core.internal.feature;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.part.RefusedException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Gives each named feature of a key its place in the weights. It is immutable, so keys with the same features share
 * one. Past the cap, new names share hashed buckets.
 */
public final class FeatureIndex {
    private static final int MOST_SHARED = 256;
    private static final int HASH_MASK = 4095;

    /** Keys of a job mostly have the same features, and RocksDB decodes a key's state for every event. */
    private static final Map<ByteBuffer, FeatureIndex> SHARED = new ConcurrentHashMap<>();

    public static final FeatureIndex EMPTY = share(List.of());

    /** Comparing its bytes costs less than hashing them. */
    private static final AtomicReference<@Nullable FeatureIndex> LAST_READ = new AtomicReference<>();

    private final List<Slot> slots;
    private final byte[] encoded;
    private final Map<Slot, Integer> places = new HashMap<>();
    private final Map<String, Integer> categoryCounts = new HashMap<>();
    private final Set<String> numbers = new HashSet<>();

    /** The low bits of their hashes, which rule out most sparse names without a look at their text. */
    private final BitSet numberHashes = new BitSet();

    private final double[] absent;
    private final int[] columns;
    private final int[] codes;
    private int named;
    private int sparseNumbers;

    /** The places of the last array of names, which a source hands out again and again. */
    private volatile @Nullable Lookup lastLookup;

    private record Lookup(String[] names, int[] places) {}

    private FeatureIndex(List<Slot> slots, byte[] encoded) {
        this.slots = slots;
        this.encoded = encoded;
        absent = new double[slots.size()];
        columns = new int[slots.size()];
        codes = new int[slots.size()];
        Map<String, Integer> columnsOfFields = new HashMap<>();
        int width = 0;
        for (Slot slot : slots) {
            int place = places.size();
            absent[places.size()] = slot.kind() == Slot.Kind.NUMBER ? Double.NaN : 0;
            places.put(slot, places.size());
            named += slot.kind() == Slot.Kind.NUMBER_BUCKET || slot.kind() == Slot.Kind.CATEGORY_BUCKET ? 0 : 1;
            sparseNumbers += slot.kind() == Slot.Kind.SPARSE_NUMBER ? 1 : 0;
            if (slot.kind() == Slot.Kind.NUMBER || slot.kind() == Slot.Kind.SPARSE_NUMBER) {
                numbers.add(slot.field());
                numberHashes.set((int) Hashing.of(slot.field()) & HASH_MASK);
            }
            if (slot.kind() == Slot.Kind.CATEGORY) {
                codes[place] = categoryCounts.merge(slot.field(), 1, Integer::sum);
            }
            columns[place] = codes[place] > 1 ? columnsOfFields.getOrDefault(slot.field(), 0) : width++;
            if (codes[place] == 1) {
                columnsOfFields.put(slot.field(), columns[place]);
            }
        }
    }

    public List<Slot> slots() {
        return slots;
    }

    /** A slot's column, if all the categories of a field are taken as one. */
    public int columnOf(int slot) {
        return columns[slot];
    }

    /** A category's number within its field, from 1 on; 0 for any other slot. */
    public int codeOf(int slot) {
        return codes[slot];
    }

    boolean hasBucketFor(Slot slot, int cap) {
        return named < slots.size() && has(slot.bucket(cap / 8));
    }

    /** Three quarters of the cap. */
    static int mostNamed(int cap) {
        return cap - 2 * (cap / 8);
    }

    boolean has(Slot slot) {
        return places.containsKey(slot);
    }

    /** Whether a number of this shortened name, and this {@link Hashing#of hash}, has a slot, sparse or not. */
    boolean hasNumber(String field, long hash) {
        return numberHashes.get((int) hash & HASH_MASK) && numbers.contains(field);
    }

    int sparseNumbers() {
        return sparseNumbers;
    }

    int categoriesOf(String field) {
        return categoryCounts.getOrDefault(Slot.shorten(field), 0);
    }

    /**
     * Writes an event's values to their places.
     *
     * @param categories null, or for each name its text, with null for a number
     * @return false if the event has a feature that needs a new place
     */
    public boolean place(
            String[] names,
            double[] values,
            @Nullable String @Nullable [] categories,
            boolean sparse,
            int cap,
            double[] out) {
        Vectors.copy(absent, out);
        // Sparse names differ from one event to the next.
        int[] known = sparse ? null : placesOfNumbers(names);
        for (int i = 0; i < names.length; i++) {
            String category = categories == null ? null : categories[i];
            if (category == null && Double.isNaN(values[i])) {
                continue;
            }
            if (category == null && !Limits.usable(values[i])) {
                throw new RefusedException(Limits.describeUnusable("feature '" + names[i] + "'", values[i]));
            }
            int ofNumber = known == null ? placeOfNumber(names[i]) : known[i];
            if (ofNumber >= 0) {
                if (category != null) {
                    throw new RefusedException("feature '" + names[i] + "' has been a number, and is now the text '"
                            + Slot.category("", category).value() + "' (--categorical makes all its values text)");
                }
                out[ofNumber] = values[i];
                continue;
            }
            Slot slot = slotOf(names[i], category, sparse);
            Integer place = places.get(slot);
            if (place == null && !hasRoom(slot, cap, named, categoryCounts)) {
                place = places.get(slot.bucket(cap / 8));
            }
            if (place == null) {
                return false;
            }
            out[place] = category != null ? 1 : Vectors.clamp(out[place] + values[i], -Limits.VALUE, Limits.VALUE);
        }
        return true;
    }

    private int placeOfNumber(String name) {
        return places.getOrDefault(Slot.number(name, false), -1);
    }

    @SuppressWarnings("ReferenceEquality")
    private int[] placesOfNumbers(String[] names) {
        Lookup lookup = lastLookup;
        if (lookup == null || (lookup.names != names && !Arrays.equals(lookup.names, names))) {
            int[] found = new int[names.length];
            Arrays.setAll(found, i -> placeOfNumber(names[i]));
            lookup = new Lookup(names, found);
            lastLookup = lookup;
        }
        return lookup.places;
    }

    /** An index with places for all of an event's features. They are added in sorted order, so field order is moot. */
    public FeatureIndex including(
            String[] names, double[] values, @Nullable String @Nullable [] categories, boolean sparse, int cap) {
        SortedSet<Slot> fresh = new TreeSet<>();
        for (int i = 0; i < names.length; i++) {
            String category = categories == null ? null : categories[i];
            if (category != null || !Double.isNaN(values[i])) {
                fresh.add(slotOf(names[i], category, sparse));
            }
        }
        Set<Slot> all = new LinkedHashSet<>(slots);
        Map<String, Integer> counts = new HashMap<>(categoryCounts);
        int namedSoFar = named;
        for (Slot slot : fresh) {
            if (all.contains(slot)) {
                continue;
            }
            if (hasRoom(slot, cap, namedSoFar, counts)) {
                all.add(slot);
                namedSoFar++;
                counts.merge(slot.field(), slot.isIndicator() ? 1 : 0, Integer::sum);
            } else {
                all.add(slot.bucket(cap / 8));
            }
        }
        return share(List.copyOf(all));
    }

    private static Slot slotOf(String name, @Nullable String category, boolean sparse) {
        return category == null ? Slot.number(name, sparse) : Slot.category(name, category);
    }

    /** Three quarters of the cap go to names, and at most one quarter to the categories of one field. */
    private static boolean hasRoom(Slot slot, int cap, int named, Map<String, Integer> categoryCounts) {
        return named < mostNamed(cap)
                && (!slot.isIndicator() || categoryCounts.getOrDefault(slot.field(), 0) < cap / 4);
    }

    private static void transferSlots(List<Slot> slots, StateStream state) {
        state.each(
                slots,
                () -> Slot.number("", false),
                slot -> new Slot(state.constant(slot.kind()), state.text(slot.field()), state.text(slot.value())));
    }

    private static FeatureIndex share(List<Slot> slots) {
        byte[] encoded = StateWriter.bytesOf(state -> transferSlots(slots, state));
        if (SHARED.size() >= MOST_SHARED) {
            SHARED.clear();
        }
        return SHARED.computeIfAbsent(ByteBuffer.wrap(encoded), key -> new FeatureIndex(slots, encoded));
    }

    /** Returns the stored one. Equal indexes are mostly the same object. */
    public FeatureIndex transfer(StateStream state) {
        if (!(state instanceof StateReader in)) {
            state.bytes(encoded);
            return this;
        }
        FeatureIndex index = LAST_READ.get();
        if (index == null || !in.skipIf(index.encoded)) {
            index = decode(in.bytes(encoded));
            LAST_READ.lazySet(index);
        }
        return index;
    }

    private static FeatureIndex decode(byte[] encoded) {
        FeatureIndex shared = SHARED.get(ByteBuffer.wrap(encoded));
        if (shared != null) {
            return shared;
        }
        List<Slot> slots = new ArrayList<>();
        transferSlots(slots, new StateReader(encoded, null));
        return share(List.copyOf(slots));
    }
}
