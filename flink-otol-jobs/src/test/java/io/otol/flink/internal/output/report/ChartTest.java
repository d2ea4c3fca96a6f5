package io.otol.flink.internal.output.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

class ChartTest {
    private static Document parse(Chart chart) throws Exception {
        return DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(chart.toSvg().getBytes(UTF_8)));
    }

    private static List<double[]> pointsOfLine(Chart chart) throws Exception {
        String points = ((Element) parse(chart).getElementsByTagName("polyline").item(0)).getAttribute("points");
        return Arrays.stream(points.split(" ", -1))
                .map(point -> Arrays.stream(point.split(",", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toList();
    }

    @Test
    void usersTextStaysText() throws Exception {
        String text = "<script>\"&'";
        Document svg = parse(new Chart(text, text).line(text, 0, new double[] {1, 2}, new double[] {3, 4}));

        assertThat(svg.getElementsByTagName("script").getLength()).isZero();
        assertThat(svg.getElementsByTagName("title").item(0).getTextContent()).isEqualTo(text);
    }

    @Test
    void aLargerValueLiesHigherAndOneThatCannotBeDrawnIsLeftOut() throws Exception {
        double[] y = {1, Double.NaN, 10, -5, 100};
        List<double[]> points =
                pointsOfLine(new Chart("", "").logarithmic(false, true).line("", 0, new double[] {1, 2, 3, 4, 5}, y));

        assertThat(points).hasSize(3);
        assertThat(points.get(0)[1] - points.get(1)[1])
                .isPositive()
                .isCloseTo(points.get(1)[1] - points.get(2)[1], within(0.2));
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "5, 5", "-1e30, 1e30", "1e-300, 2e-300", "1e9, 1000000001"})
    void anyRangeStaysInsideThePicture(double low, double high) throws Exception {
        assertThat(pointsOfLine(new Chart("", "").line("", 0, new double[] {low, high}, new double[] {low, high})))
                .hasSize(2)
                .allMatch(point -> point[0] > 0 && point[0] < 400 && point[1] > 48 && point[1] < 218);
    }

    @Test
    void ticksAreRound() {
        assertThat(new Axis(-3, 47, false, 0, 100).ticks(6)).containsExactly(0, 10, 20, 30, 40);
        assertThat(new Axis(-0.1, 3.1, true, 0, 100).ticks(6)).containsExactly(1, 10, 100, 1000);
        assertThat(DateTicks.between(
                                (double) Instant.parse("2025-11-20T00:00:00Z").toEpochMilli(),
                                (double) Instant.parse("2026-02-10T00:00:00Z").toEpochMilli())
                        .values())
                .containsExactly("Dec 2025", "Jan 2026", "Feb 2026");
    }
}
