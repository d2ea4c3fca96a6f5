package io.otol.core.internal.alert;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;

/**
 * Each signal's peak in each of the last few blocks of labels. Blocks start short and double, so that a young key has several and an
 * old one remembers thousands of labels in the same room.
 */
final class BlockMaxima {
    private static final int BLOCKS = 16;
    private static final int FIRST_LENGTH = 8;
    private static final int LONGEST = 256;

    /** Ranks from the top, which is 0. The highest peak leans to the second, since a lone one is often an incident. */
    private static final double HIGHEST_RANK = 0.11;

    private static final double RARE_RANK = 2;

    /** A row for each signal: its whole blocks, oldest first, and then the one that is being filled. */
    private static final int ROW = BLOCKS + 1;

    private final float[] peaks = new float[Signal.ALL.size() * ROW];
    private int blocks;
    private int length = FIRST_LENGTH;
    private int filled;

    /**
     * What a signal's blocks came to, as distances from a centre.
     *
     * @param usual the peak that the given share of them pass
     * @param growth by how much each of the last two passed the one before
     */
    record Peaks(double highest, double rare, double usual, double growth) {}

    BlockMaxima() {
        beginBlock();
    }

    /**
     * Takes in each signal's value, and says whether that ended a block.
     *
     * @param pace blocks may grow so many times as long, so that a fast key's are as long by the clock as another's
     */
    boolean add(double[] values, double pace) {
        for (int signal = 0; signal < values.length; signal++) {
            float value = (float) Vectors.clamp(values[signal], -Float.MAX_VALUE, Float.MAX_VALUE);
            if (value > peaks[signal * ROW + blocks]) {
                peaks[signal * ROW + blocks] = value;
            }
        }
        if (++filled < length) {
            return false;
        }
        if (blocks < BLOCKS) {
            blocks++;
        } else if (length < LONGEST * Math.max(1, pace)) {
            mergePairs();
        } else {
            for (int row = 0; row < peaks.length; row += ROW) {
                System.arraycopy(peaks, row + 1, peaks, row, BLOCKS);
            }
        }
        beginBlock();
        return true;
    }

    /** The block that has just ended stays by itself. */
    private void mergePairs() {
        for (int row = 0; row < peaks.length; row += ROW) {
            for (int block = 0; block <= BLOCKS / 2; block++) {
                peaks[row + block] = Math.max(peaks[row + 2 * block], peaks[row + Math.min(BLOCKS, 2 * block + 1)]);
            }
        }
        blocks = BLOCKS / 2 + 1;
        length *= 2;
    }

    private void beginBlock() {
        filled = 0;
        for (int row = 0; row < peaks.length; row += ROW) {
            peaks[row + blocks] = -Float.MAX_VALUE;
        }
    }

    /**
     * Of the whole blocks, of which there must be one.
     *
     * @param fullLength shorter blocks have lower peaks, so the share is then as much smaller
     */
    Peaks of(Signal signal, double centre, double share, double fullLength) {
        float[] row = Arrays.copyOfRange(peaks, signal.position() * ROW, signal.position() * ROW + blocks);
        double growth = blocks < 3
                ? 0
                : Math.min((double) row[blocks - 1] - row[blocks - 2], (double) row[blocks - 2] - row[blocks - 3]);
        Arrays.sort(row);
        double rank = share * blocks * Math.min(1, length / fullLength);
        return new Peaks(
                fromTop(row, HIGHEST_RANK) - centre,
                fromTop(row, Math.min(RARE_RANK, rank)) - centre,
                fromTop(row, rank) - centre,
                Math.max(0, growth));
    }

    private static double fromTop(float[] ascending, double rank) {
        double at = Math.max(0, ascending.length - 1 - rank);
        int below = (int) at;
        return ascending[below]
                + (at - below) * ((double) ascending[Math.min(below + 1, ascending.length - 1)] - ascending[below]);
    }

    void transfer(StateStream state) {
        blocks = state.size(blocks);
        length = state.size(length);
        filled = state.size(filled);
        StateStream.check(blocks <= BLOCKS, "it has too many blocks of peaks");
        for (int row = 0; row < peaks.length; row += ROW) {
            state.floats(peaks, row, blocks + 1);
        }
    }
}
