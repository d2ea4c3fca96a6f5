package io.otol.flink.internal.input.schema;

import io.otol.core.part.RefusedException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells an {@link Assembler} the fields of a record in one format. */
public interface RecordParser {
    /**
     * @return false if the record holds nothing, as an empty row or a comment does
     * @throws RefusedException if it is not in this format
     */
    boolean parse(byte[] bytes, Assembler assembler);

    /**
     * The records inside a message that wraps one or several; null if it is itself a record.
     *
     * @throws RefusedException if what it wraps is not to be learned
     */
    default @Nullable List<byte[]> unwrap(byte[] bytes) {
        return null;
    }
}
