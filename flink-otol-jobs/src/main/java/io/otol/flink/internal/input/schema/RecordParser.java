package io.otol.flink.internal.input.schema;

import io.otol.core.part.RefusedException;

/** Tells an {@link Assembler} the fields of a record in one format. */
public interface RecordParser {
    /**
     * @return false if the record holds nothing, as an empty row or a comment does
     * @throws RefusedException if it is not in this format
     */
    boolean parse(byte[] bytes, Assembler assembler);
}
