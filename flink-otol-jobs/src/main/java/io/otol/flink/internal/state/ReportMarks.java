package io.otol.flink.internal.state;

/** What has been reported of a key. */
public final class ReportMarks {
    /** The bin of a key that the summary has not counted. */
    public static final short NO_BIN = Short.MIN_VALUE;

    long round;

    short ratioBin = NO_BIN;
    boolean hasNewPlans;

    /** Whether its last metrics record still holds after so many rounds. */
    public boolean isCurrent(long rounds) {
        return round == rounds;
    }

    public void markReported(long rounds) {
        round = rounds;
    }

    /** Something has changed that the next metrics record must show. */
    public void markOutdated() {
        round = -1;
    }

    /** Whether it has been given a plan since it last learned, which its last forecast and export therefore lack. */
    public boolean hasNewPlans() {
        return hasNewPlans;
    }

    public void setNewPlans(boolean any) {
        hasNewPlans = any;
    }

    /** Where the summary counts it, by its loss over its naive rule's. */
    public short ratioBin() {
        return ratioBin;
    }

    public void setRatioBin(short bin) {
        ratioBin = bin;
    }
}
