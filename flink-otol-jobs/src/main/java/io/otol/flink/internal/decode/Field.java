package io.otol.flink.internal.decode;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the schema says of one path, worked out once, and the fields inside it. */
final class Field {
    final String path;
    final String name;
    final @Nullable Role role;
    final boolean isFeature;
    final boolean isContainer;
    final boolean isContained;
    final Kind kind;
    final boolean decimalComma;

    /** The last record that had it, to notice a field that stands twice. */
    long seenIn;

    private final Schema schema;
    private final Map<String, Field> members = new HashMap<>();

    Field(Schema schema, String path) {
        this.schema = schema;
        this.path = path;
        role = schema.roleOf(path);
        String expert = schema.roles.get(Role.EXPERT);
        name = role == Role.EXPERT && path.startsWith(expert + ".")
                ? path.substring(requireNonNull(expert).length() + 1)
                : schema.featureName(path);
        isFeature = schema.isFeature(path);
        String container = schema.container();
        isContainer = path.equals(container);
        isContained = container != null && !isContainer && schema.isWithin(path, container);
        kind = schema.lists(schema.categorical, path) ? Kind.CATEGORY : schema.kinds.getOrDefault(path, Kind.UNKNOWN);
        decimalComma = schema.hasDecimalComma(path);
    }

    @Nullable
    Field knownMember(String member) {
        return members.get(member);
    }

    /** An array's element is the member {@code [0]}, {@code [1]} and so on. */
    Field addMember(String member, boolean isElement) {
        Field field = new Field(schema, isElement || path.isEmpty() ? path + member : path + "." + member);
        members.put(member, field);
        return field;
    }
}
