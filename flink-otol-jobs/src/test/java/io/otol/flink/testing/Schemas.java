package io.otol.flink.testing;

import io.otol.flink.internal.input.schema.FieldRoles;
import io.otol.flink.internal.input.schema.FieldTypes;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Syntax;
import io.otol.flink.internal.input.schema.ValueFormat;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Schemas that no probe has looked at. */
public final class Schemas {
    private Schemas() {}

    /** @param timeNeededBy null unless a record must have a time */
    public static Schema of(Syntax syntax, Map<Role, String> roles, String timeNeededBy) {
        return new Schema(
                syntax,
                new FieldRoles(
                        roles,
                        Map.of(),
                        Set.of(),
                        null,
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of(),
                        FieldRoles.Spellings.NONE),
                new ValueFormat(List.of(), null, null, false, null, ZoneOffset.UTC),
                FieldTypes.UNKNOWN,
                timeNeededBy,
                Set.of(Schema.Trait.KEEPS_RAW));
    }

    public static Syntax syntax(Format format, String delimiter, List<String> columns) {
        return new Syntax(format, null, null, false, delimiter, columns, 0);
    }
}
