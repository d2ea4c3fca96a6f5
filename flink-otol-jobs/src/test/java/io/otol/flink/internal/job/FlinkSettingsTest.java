package io.otol.flink.internal.job;

import static org.apache.flink.configuration.CheckpointingOptions.CHECKPOINTING_TIMEOUT;
import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.job.option.Arguments;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.Test;

class FlinkSettingsTest {
    @Test
    void anEndlessJobKeepsFlinksCheckpointTimeout() {
        Configuration endless = FlinkSettings.of(Arguments.NONE, new Configuration(), true, true, true);
        Configuration bounded = FlinkSettings.of(Arguments.NONE, new Configuration(), true, true, false);

        assertThat(endless.getOptional(CHECKPOINTING_TIMEOUT)).isEmpty();
        assertThat(bounded.get(CHECKPOINTING_TIMEOUT)).hasDays(1);
    }
}
