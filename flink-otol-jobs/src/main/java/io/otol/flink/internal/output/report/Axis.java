package io.otol.flink.internal.output.report;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Maps values to pixels, and picks round ones for the ticks. */
record Axis(double low, double high, boolean logarithmic, double fromPixel, double toPixel) {
    static Axis covering(DoubleStream values, boolean logarithmic, double fromPixel, double toPixel) {
        DoubleSummaryStatistics range = values.map(value -> logarithmic ? Math.log10(value) : value)
                .filter(Double::isFinite)
                .summaryStatistics();
        double low = range.getCount() == 0 ? 0 : range.getMin();
        double high = range.getCount() == 0 ? 1 : range.getMax();
        double margin = high - low > 1e-9 * Math.abs(high) && high - low > 1e-200
                ? 0.03 * (high - low)
                : Math.max(0.5, 0.1 * Math.abs(high));
        return new Axis(low - margin, high + margin, logarithmic, fromPixel, toPixel);
    }

    boolean shows(double value) {
        return Double.isFinite(value) && (!logarithmic || value > 0);
    }

    double pixel(double value) {
        double share = ((logarithmic ? Math.log10(value) : value) - low) / (high - low);
        return Math.round(10 * (fromPixel + share * (toPixel - fromPixel))) / 10.0;
    }

    double[] ticks(int most) {
        if (logarithmic && high - low < 2) {
            double[] multiples = high - low < 0.7 ? new double[] {1, 1.5, 2, 3, 4, 5, 6, 8} : new double[] {1, 2, 5};
            return IntStream.rangeClosed((int) Math.floor(low), (int) Math.ceil(high))
                    .boxed()
                    .flatMapToDouble(power -> Arrays.stream(multiples).map(multiple -> multiple * Math.pow(10, power)))
                    .filter(value -> Math.log10(value) >= low && Math.log10(value) <= high)
                    .toArray();
        }
        double rough = (high - low) / most;
        double power = Math.pow(10, Math.floor(Math.log10(rough)));
        double round = DoubleStream.of(1, 2, 5)
                .map(multiple -> multiple * power)
                .filter(step -> step >= rough)
                .findFirst()
                .orElse(10 * power);
        double step = logarithmic ? Math.max(1, round) : round;
        return LongStream.rangeClosed((long) Math.ceil(low / step), (long) Math.floor(high / step))
                .mapToDouble(i -> logarithmic ? Math.pow(10, i * step) : i * step)
                .toArray();
    }
}
