package io.otol.core.internal.clock;

/**
 * An event's time, as its key's {@link Timeline} sees it.
 *
 * @param time in epoch milliseconds
 * @param local what the key's wall clock then shows, counted like the time
 * @param distance how many steps it lies after the latest label; 0 if it does not
 */
public record Moment(long time, long local, Cadence cadence, double distance, Order order) {
    public enum Order {
        /** No label is later. */
        LATEST,
        /** A later label was learned before. */
        EARLIER,
        /** So far from the others that it may be a mistake. */
        STRAY
    }
}
