package io.otol.flink.internal.input.libsvm;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.schema.Assembler;
import io.otol.flink.internal.input.schema.FeatureList;
import io.otol.flink.internal.input.schema.Field;
import io.otol.flink.internal.input.schema.KeptFields;
import io.otol.flink.internal.input.schema.RecordParser;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.text.Encodings;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import java.util.HashMap;
import java.util.Map;
import java.util.StringTokenizer;

/** {@code label index:value index:value ... # comment}. An index that is absent is 0. */
final class LibsvmRecords implements RecordParser {
    private final Schema schema;
    private final Field target;
    private final Field key;
    private final Map<String, Field> fields = new HashMap<>();
    private long record;

    LibsvmRecords(Schema schema) {
        this.schema = schema;
        target = new Field(schema, schema.fields().roles().getOrDefault(Role.TARGET, "y"));
        key = new Field(schema, "qid");
    }

    @Override
    public boolean parse(byte[] bytes, Assembler assembler) {
        String line = Encodings.decode(bytes);
        StringTokenizer tokens = new StringTokenizer(line.contains("#") ? line.substring(0, line.indexOf('#')) : line);
        if (!tokens.hasMoreTokens()) {
            return false;
        }
        record++;
        if (fields.size() > FeatureList.MOST) {
            fields.clear();
        }
        if (assembler.kept.isOn()) {
            keep(new StringTokenizer(line.replaceFirst("#.*", "")), assembler.kept);
        }
        for (boolean first = true; tokens.hasMoreTokens(); first = false) {
            String token = tokens.nextToken();
            if (first && !token.contains(":")) {
                assembler.text(target, token, false);
            } else if (token.startsWith("qid:")) {
                if (key.role != null) {
                    assembler.text(key, token.substring("qid:".length()), false);
                }
            } else {
                readPair(token, assembler);
            }
        }
        return true;
    }

    private void keep(StringTokenizer tokens, KeptFields kept) {
        schema.fields().kept().stream()
                .filter(name -> name.chars().allMatch(Character::isDigit))
                .forEach(index -> kept.put(index, "0"));
        while (tokens.hasMoreTokens()) {
            String token = tokens.nextToken();
            int colon = token.indexOf(':');
            String text = token.substring(colon + 1);
            String number = KeptFields.plainNumber(text.startsWith("+") ? text.substring(1) : text, false);
            kept.put(
                    colon < 0 ? target.path : token.substring(0, colon),
                    number != null ? number : KeptFields.quoted(text));
        }
    }

    private void readPair(String token, Assembler assembler) {
        int colon = token.indexOf(':');
        double index = colon < 1 || colon > 18 ? Double.NaN : Numbers.parse(token.substring(0, colon), false);
        String text = token.substring(colon + 1);
        double value = Numbers.parse(text, false);
        if (!(index >= 0 && index == Math.rint(index))
                || (Double.isNaN(value) && (text.isEmpty() || !schema.isMissing(text)))) {
            throw new RefusedException(Names.quote(token) + " is not index:value, as LIBSVM wants");
        }
        if (assembler.loose.size() >= FeatureList.MOST) {
            throw new RefusedException(FeatureList.TOO_MANY);
        }
        Field field = fields.computeIfAbsent(Long.toString((long) index), name -> new Field(schema, name));
        if (field.seenIn == record) {
            throw new RefusedException("the index " + field.path + " stands twice");
        }
        field.seenIn = record;
        if (field.role == null) {
            assembler.number(field, value);
        } else {
            assembler.text(field, text, false);
        }
    }
}
