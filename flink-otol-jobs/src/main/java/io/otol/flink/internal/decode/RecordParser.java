package io.otol.flink.internal.decode;

/** Tells an {@link Assembler} the fields of a record in one format. */
interface RecordParser {
    /**
     * @return false if the record holds nothing, as an empty row or a comment does
     * @throws RefusedException if it is not in this format
     */
    boolean parse(byte[] bytes, Assembler assembler);
}
