package io.otol.flink.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SilenceMarksTest {
    /** Its events come a second apart by their own times and ten minutes behind the other keys', and the watermark waits for them. */
    @ParameterizedTest
    @CsvSource({"1000, 600000", "1, 0"})
    void aKeyLagsOnlyIfItSendsAtItsOwnPace(long millisApart, long lag) {
        SilenceMarks marks = new SilenceMarks();
        for (long event = 1; event <= 5; event++) {
            marks.noteLag(1000 * event, 1000 * event - 5000, 1000 * event + 600_000, millisApart * event);
        }

        assertThat(marks.lag()).isEqualTo(lag);
    }
}
