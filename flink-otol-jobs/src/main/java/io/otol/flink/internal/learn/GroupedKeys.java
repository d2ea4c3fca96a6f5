package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.otol.core.part.ObjectCodec;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.learn.life.GroupLife;
import io.otol.flink.internal.learn.life.KeyLife;
import io.otol.flink.internal.learn.options.Grouping;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.BacklogCodec;
import io.otol.flink.internal.state.Descriptors;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.state.GroupState;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.util.Collection;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.jspecify.annotations.Nullable;

/** Keys that share global models. Flink's key is the group. */
final class GroupedKeys implements Population, Triggerable<String, String> {
    /** A global model is large, so it is exported this many times more seldom than a key's. */
    private static final int EXPORT_PERIODS = 100;

    private final Grouping grouping;
    private final FlinkHost host;
    private final StateCache<String, GroupState> groups;
    private final GroupMembers members;
    private final GroupLife life;
    private final LearningOptions options;

    /** In a global model's events; 0 for none. */
    private final long exportPeriod;

    private interface GroupVisitor {
        void visit(GroupState group) throws Exception;
    }

    /** @param timers makes the timers that call back what it is given */
    GroupedKeys(
            LearningOptions options,
            KeyedStateBackend<String> backend,
            RuntimeContext context,
            LongSupplier cacheBytes,
            Function<Triggerable<String, String>, InternalTimerService<String>> timers,
            FlinkHost host,
            @Nullable ObjectCodec objects) {
        this.options = options;
        this.host = host;
        grouping = requireNonNull(options.grouping());
        LongSupplier half = () -> cacheBytes.getAsLong() / 2;
        groups = new StateCache<>(backend, storeOf(context.getState(Descriptors.group())), half);
        exportPeriod = EXPORT_PERIODS
                * Math.min(Integer.MAX_VALUE, options.reports().periods().getOrDefault(Channels.MODELS, 0L));
        InternalTimerService<String> own = timers.apply(this);
        host.serveGroups(backend::getCurrentKey, own::currentWatermark);
        members = new GroupMembers(backend, context, own, half);
        life = new GroupLife(options, objects, host, members);
        TaskInfo task = context.getTaskInfo();
        if (task.getIndexOfThisSubtask() == 0
                && !grouping.isNamedByEvents()
                && grouping.shards() < task.getNumberOfParallelSubtasks()) {
            Notices.give("one thread learns each global model and its keys, so only " + grouping.shards() + " of the "
                    + task.getNumberOfParallelSubtasks()
                    + " subtasks will learn: --global-shards or --global-by makes more groups");
        }
    }

    private static StateCache.Store<String, GroupState> storeOf(ValueState<GroupState> state) {
        return new StateCache.Store<>() {
            @Override
            public @Nullable GroupState get(String name) throws IOException {
                return state.value();
            }

            @Override
            public void put(String name, GroupState group) throws IOException {
                state.update(group);
            }

            @Override
            public void remove(String name) {
                state.clear();
            }

            @Override
            public String flinkKeyOf(String name) {
                return name;
            }

            @Override
            public int bytesOf(GroupState group) {
                return group.modelBytes().length;
            }
        };
    }

    @Override
    public KeyLife life() {
        return life.keys;
    }

    private GroupState group(String name) throws Exception {
        return requireNonNullElseGet(groups.get(name), GroupState::new);
    }

    @Override
    public void accept(String name, Event event) throws Exception {
        GroupState group = group(name);
        long before = exportsDue(group);
        if (life.accept(group, event)) {
            groups.put(name, group);
            if (exportsDue(group) > before) {
                host.emitGlobal(group, new byte[0]);
            }
        }
    }

    private long exportsDue(GroupState group) {
        return exportPeriod == 0 ? 0 : group.model(options.spec()).rounds() / exportPeriod;
    }

    @Override
    public void onEventTime(InternalTimer<String, String> timer) throws Exception {
        wake(timer, false);
    }

    @Override
    public void onProcessingTime(InternalTimer<String, String> timer) throws Exception {
        wake(timer, true);
    }

    private void wake(InternalTimer<String, String> timer, boolean byClock) throws Exception {
        GroupState group = group(timer.getKey());
        life.wake(group, timer.getNamespace(), timer.getTimestamp(), byClock);
        groups.put(timer.getKey(), group);
    }

    private void forEachGroup(GroupVisitor visitor) throws Exception {
        members.flush();
        groups.forEachFlinkKey(Descriptors.group().getName(), name -> {
            GroupState group = group(name);
            visitor.visit(group);
            groups.put(name, group);
        });
    }

    private void forEachKey(GroupState group, GroupLife.Visitor visitor) throws Exception {
        for (String key : members.keys()) {
            life.visit(group, key, visitor);
        }
    }

    @Override
    public void forEach(GroupLife.Visitor visitor) throws Exception {
        forEachGroup(group -> forEachKey(group, visitor));
    }

    @Override
    public void discardModels() throws Exception {
        forEachGroup(group -> {
            group.replaceModel(new byte[0]);
            forEachKey(group, (key, state) -> state.discardModel());
        });
    }

    @Override
    public void warmStart(Collection<ModelExport> exports, boolean isNew, Predicate<String> isOwn) throws Exception {
        GroupSelector selector = new GroupSelector(grouping);
        for (ModelExport export : exports) {
            boolean isGlobal = GroupExports.isGlobal(export);
            String stored = GroupExports.groupOf(export, grouping.description());
            String name = stored != null || isGlobal ? stored : selector.ofKey(export.key());
            if (name == null && !isGlobal) {
                life.expect(export, BacklogCodec.read(export));
            } else if (name != null && isNew && isOwn.test(name)) {
                groups.select(name);
                GroupState group = group(name);
                if (isGlobal) {
                    life.installGlobal(group, export);
                } else {
                    life.install(group, export, BacklogCodec.read(export));
                }
                groups.put(name, group);
            }
        }
    }

    @Override
    public void flush() throws Exception {
        members.flush();
        groups.flush();
    }

    @Override
    public void end() throws Exception {
        boolean exports = options.reports().periods().containsKey(Channels.MODELS);
        forEachGroup(group -> {
            byte[] beforeBacklog = exports && !options.labels().delay().isZero()
                    ? group.model(options.spec()).toBytes()
                    : new byte[0];
            forEachKey(group, life.keys::end);
            if (exports) {
                host.emitGlobal(group, beforeBacklog);
            }
        });
    }
}
