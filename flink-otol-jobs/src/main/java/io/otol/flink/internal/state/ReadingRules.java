package io.otol.flink.internal.state;

import io.otol.flink.record.ModelExport;
import java.util.Arrays;
import java.util.Iterator;

/**
 * The version of the rules by which the command line turns records into events. Stored models go on under the rules that
 * they were learned with, so a change to how a key, a time or a feature is read takes a new version.
 */
public enum ReadingRules {
    /** Those of state that names no version. */
    FIRST(1),

    /** Those of version 0.2.0. */
    SECOND(2),
    /** Those of the manual's page on input, which lists what the earlier ones lack. */
    THIRD(3);

    public static final ReadingRules NEWEST = THIRD;

    /** Its name as an option, among an export's settings, and as state. */
    public static final String NAME = "reading-rules";

    private final int version;

    ReadingRules(int version) {
        this.version = version;
    }

    public int version() {
        return version;
    }

    /** Whether all of Connect's and Debezium's types are known, and flattened deletes. Earlier rules know dates and decimals. */
    public boolean knowsChangeDataTypes() {
        return version >= THIRD.version;
    }

    /** Whether dates may be written in any usual way, roles may have several fields, and numbers a unit. */
    public boolean readsDataAsItComes() {
        return version >= THIRD.version;
    }

    /** @throws IllegalArgumentException if this release has no such version */
    public static ReadingRules parse(String version) {
        return Arrays.stream(values())
                .filter(rules -> version.strip().equals(Integer.toString(rules.version)))
                .findAny()
                .orElseThrow(() -> new IllegalArgumentException(
                        "this release reads by the rules of version 1 to " + NEWEST.version + ", and not " + version));
    }

    public static ReadingRules among(Iterable<Integer> stored) {
        Iterator<Integer> versions = stored.iterator();
        return versions.hasNext() ? parse(versions.next().toString()) : FIRST;
    }

    public static ReadingRules of(ModelExport model) {
        return parse(model.settings().getOrDefault(NAME, "1"));
    }
}
