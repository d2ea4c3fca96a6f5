package io.otol.flink.sql;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.sql.Call;
import io.otol.flink.internal.sql.RowLearner;
import io.otol.flink.internal.sql.Views;
import io.otol.flink.internal.state.SqlKey;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.time.Duration;
import java.util.Optional;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.dataview.MapView;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.data.MapData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.functions.ProcessTableFunction;
import org.apache.flink.table.functions.SpecializedFunction;
import org.apache.flink.table.functions.UserDefinedFunction;
import org.apache.flink.table.types.inference.InputTypeStrategies;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.types.ColumnList;
import org.jspecify.annotations.Nullable;

/**
 * {@code OTOL_LEARN}: predicts each row and then learns it, with one model for each partition.
 *
 * <pre>{@code
 * CREATE FUNCTION OTOL_LEARN AS 'io.otol.flink.sql.Learn';
 *
 * SELECT store, units, prediction FROM OTOL_LEARN(
 *   input => TABLE sales PARTITION BY store, target => DESCRIPTOR(units), options => MAP['time', 'sold_at']);
 * }</pre>
 *
 * <p>Its methods are for Flink.
 */
public final class Learn extends ProcessTableFunction<RowData> implements SpecializedFunction {
    private static final long serialVersionUID = 1L;

    /**
     * Null until the planner has made a function for one call. It is transient, and serialized by hand, because a
     * compiled plan takes only a function that has no other fields.
     */
    private transient @Nullable Call call;

    private transient @Nullable RowLearner learner;

    /** The function to register. */
    public Learn() {
        this(null);
    }

    private Learn(@Nullable Call call) {
        this.call = call;
    }

    @Override
    public TypeInference getTypeInference(DataTypeFactory types) {
        return TypeInference.newBuilder()
                .staticArguments(Call.ARGUMENTS)
                .inputTypeStrategy(call == null ? InputTypeStrategies.WILDCARD : call.withInternalRows())
                .stateTypeStrategies(Views.declare(call == null ? Duration.ZERO : call.stateTtl()))
                .outputTypeStrategy(context -> Optional.of(Call.resultType(context)))
                .build();
    }

    @Override
    public UserDefinedFunction specialize(SpecializedContext context) {
        return new Learn(Call.plan(context.getCallContext(), context.getConfiguration()));
    }

    /** Emits one row. The target and the options are the same for every row, and were read when the call was planned. */
    @Internal
    public void eval(
            MapView<Boolean, SqlKey> model,
            MapView<String, byte[]> pending,
            MapView<Long, String> pendingOrder,
            MapView<Long, byte[]> delayed,
            RowData input,
            ColumnList target,
            @Nullable MapData options)
            throws Exception {
        if (learner == null) {
            learner = new RowLearner(requireNonNull(call), new Views(model, pending, pendingOrder, delayed));
        }
        collect(learner.accept(input));
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeObject(call);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        call = (Call) in.readObject();
    }
}
