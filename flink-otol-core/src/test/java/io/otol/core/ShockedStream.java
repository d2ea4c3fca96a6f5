package io.otol.core;

import io.otol.core.part.Task;
import java.util.Random;

/**
 * A made-up stream with one shock. Stored models that were stuck on it are goldens, so a change here would void them.
 *
 * @param timed whether events are hourly, with a daily season
 * @param memory how much of each feature's last value is in its next
 * @param size how far out the shock's values lie
 * @param start the shock's first event
 */
record ShockedStream(
        LearnerSpec spec, long seed, int width, boolean timed, double memory, Shock shock, double size, int start) {
    static final long HOUR = 3_600_000;
    static final int SCORED = 500;

    static final class Event {
        double[] x;
        double y;
        long time;
        double importance = 1;
        boolean isNumber;

        /** A class gets stuck on its side of 0. */
        void label(double value) {
            y = isNumber ? value : value > 0 ? 1 : -1;
        }
    }

    /** The first event after the shock, or of a lasting change. */
    int end() {
        return start + shock.length;
    }

    /** The world that the shock leaves behind, as if it had always been so. */
    ShockedStream unshocked() {
        return new ShockedStream(spec, seed, width, timed, memory, shock, size, -shock.length);
    }

    Event[] events(int count) {
        Random random = new Random(seed);
        double[] state = Specs.gaussians(random, width);
        Event[] events = new Event[count];
        for (int t = 0; t < count; t++) {
            double signal = timed ? 0.8 * StrictMath.sin(2 * Math.PI * t / 24) : 0;
            for (int i = 0; i < width; i++) {
                state[i] = memory * state[i] + Math.sqrt(1 - memory * memory) * random.nextGaussian();
                signal += state[i] / (1 + i);
            }
            Event event = new Event();
            event.x = state.clone();
            event.time = (480_000L + t) * HOUR;
            event.isNumber = spec.task() == Task.REGRESSION;
            event.y = label(signal, random);
            if (t >= start && (shock.length == 0 || t < end())) {
                shock.effect.accept(event, size);
            }
            events[t] = event;
        }
        return events;
    }

    private double label(double signal, Random random) {
        double noise = random.nextGaussian();
        if (spec.task() != Task.REGRESSION) {
            return signal + 0.5 * noise > 0 ? 1 : -1;
        }
        if (spec.loss().name().equals("poisson")) {
            double rate = 100 * StrictMath.exp(signal / 2);
            return Math.max(0, Math.rint(rate + Math.sqrt(rate) * noise));
        }
        return 100 + 10 * signal + noise;
    }

    /** Teaches the events from the first given up to the last, and returns the mean error of the last 500. */
    double error(Model model, int from, int to) {
        Event[] events = events(to);
        double sum = 0;
        for (int t = from; t < to; t++) {
            Outcome outcome = teach(model, events[t]);
            double error =
                    events[t].isNumber ? Math.abs(outcome.forecast().prediction() - events[t].y) : outcome.loss();
            sum += t >= to - SCORED ? error : 0;
        }
        return sum / SCORED;
    }

    Outcome teach(Model model, Event event) {
        Example example = Specs.example(event.x).withImportance(event.importance);
        return model.learn(timed ? example.withTime(event.time) : example, event.y);
    }
}
