package io.otol.core.internal.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ErrorAuditTest {
    private final ErrorAudit audit = new ErrorAudit();

    private Symptom window(double first, double rest) {
        for (int event = 0; event < 128; event++) {
            audit.observe(event == 0 ? first : rest);
        }
        return audit.close(1);
    }

    @Test
    void findsHighErrorsAndTheirFallButNotOneOutlier() {
        assertThat(List.of(window(1, 1), window(1e6, 1), window(4, 4), window(1, 1)))
                .containsExactly(Symptom.NONE, Symptom.NONE, Symptom.HIGH_ERROR, Symptom.FALLEN_ERROR);
    }

    @Test
    void afterAFalseAlarmHighErrorsMustLast() {
        audit.clear();
        window(1, 1);

        assertThat(List.of(window(2, 2), window(2, 2), window(2, 2)))
                .containsExactly(Symptom.NONE, Symptom.NONE, Symptom.HIGH_ERROR);
    }
}
