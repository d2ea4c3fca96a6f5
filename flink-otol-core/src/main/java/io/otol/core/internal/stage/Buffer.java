package io.otol.core.internal.stage;

/** An array in a memo that is made again only when another length is wanted. */
public final class Buffer {
    private double[] array = {};

    /** An array of exactly this length. It holds whatever was last written to it. */
    public double[] ofLength(int length) {
        if (array.length != length) {
            array = new double[length];
        }
        return array;
    }

    public double[] last() {
        return array;
    }
}
