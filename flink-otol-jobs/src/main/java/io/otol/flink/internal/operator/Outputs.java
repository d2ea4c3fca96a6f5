package io.otol.flink.internal.operator;

import io.otol.flink.internal.digest.Digest;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Rejection;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.OutputTag;

/** Where side outputs go, whether an event, a timer or the end of the input caused them. */
interface Outputs {
    OutputTag<KeyMetrics> METRICS = new OutputTag<>("metrics", TypeInformation.of(KeyMetrics.class));
    OutputTag<ModelExport> MODELS = new OutputTag<>("models", TypeInformation.of(ModelExport.class));
    OutputTag<Rejection> REJECTED = new OutputTag<>("rejected", TypeInformation.of(Rejection.class));
    OutputTag<Digest> DIGESTS = new OutputTag<>("digests", TypeInformation.of(Digest.class));

    <X> void emit(OutputTag<X> tag, X value);
}
