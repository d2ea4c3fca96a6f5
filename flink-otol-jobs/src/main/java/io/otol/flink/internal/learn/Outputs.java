package io.otol.flink.internal.learn;

import io.otol.flink.internal.digest.Digest;
import io.otol.flink.record.KeyForecast;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Rejection;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.OutputTag;

/** The side outputs. */
interface Outputs {
    OutputTag<KeyMetrics> METRICS = new OutputTag<>("metrics", TypeInformation.of(KeyMetrics.class));
    OutputTag<ModelExport> MODELS = new OutputTag<>("models", TypeInformation.of(ModelExport.class));
    OutputTag<KeyForecast> FORECASTS = new OutputTag<>("forecasts", TypeInformation.of(KeyForecast.class));
    OutputTag<Rejection> REJECTED = new OutputTag<>("rejected", TypeInformation.of(Rejection.class));
    OutputTag<Digest> DIGESTS = new OutputTag<>("digests", TypeInformation.of(Digest.class));
}
