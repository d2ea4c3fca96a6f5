package io.otol.flink.internal.cli.local;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.runtime.dispatcher.DispatcherGateway;
import org.apache.flink.runtime.dispatcher.SessionDispatcherFactory;
import org.apache.flink.runtime.dispatcher.runner.DefaultDispatcherRunnerFactory;
import org.apache.flink.runtime.entrypoint.component.DefaultDispatcherResourceManagerComponentFactory;
import org.apache.flink.runtime.entrypoint.component.DispatcherResourceManagerComponentFactory;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.runtime.resourcemanager.StandaloneResourceManagerFactory;
import org.apache.flink.runtime.rest.RestEndpointFactory;
import org.apache.flink.runtime.rest.handler.RestHandlerConfiguration;
import org.apache.flink.runtime.rest.handler.RestHandlerSpecification;
import org.apache.flink.runtime.rpc.RpcSystem;
import org.apache.flink.runtime.webmonitor.WebMonitorEndpoint;
import org.apache.flink.shaded.netty4.io.netty.channel.ChannelInboundHandler;
import org.apache.flink.util.Reference;
import org.jspecify.annotations.Nullable;

/** A mini-cluster without Flink's REST API, through which any user of the machine could read or cancel its jobs. */
final class NoRestCluster extends MiniCluster {
    private @Nullable WebMonitorEndpoint<?> endpoint;

    NoRestCluster(MiniClusterConfiguration configuration, Supplier<Reference<RpcSystem>> rpc) {
        super(configuration, rpc);
    }

    /** Flink insists on binding an endpoint. This one has no handlers, and is closed as soon as the cluster has started. */
    @Override
    protected DispatcherResourceManagerComponentFactory createDispatcherResourceManagerComponentFactory() {
        RestEndpointFactory<DispatcherGateway> empty =
                (settings, dispatcher, resources, blobs, executor, metrics, election, onFatal) -> {
                    RestHandlerConfiguration rest = RestHandlerConfiguration.fromConfiguration(settings);
                    WebMonitorEndpoint<DispatcherGateway> made =
                            new WebMonitorEndpoint<>(
                                    dispatcher,
                                    settings,
                                    rest,
                                    resources,
                                    blobs,
                                    executor,
                                    metrics,
                                    election,
                                    RestEndpointFactory.createExecutionGraphCache(rest),
                                    onFatal) {
                                @Override
                                protected List<Tuple2<RestHandlerSpecification, ChannelInboundHandler>>
                                        initializeHandlers(CompletableFuture<String> address) {
                                    return new ArrayList<>();
                                }
                            };
                    endpoint = made;
                    return made;
                };
        return new DefaultDispatcherResourceManagerComponentFactory(
                DefaultDispatcherRunnerFactory.createSessionRunner(SessionDispatcherFactory.INSTANCE),
                StandaloneResourceManagerFactory.getInstance(),
                empty);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The cluster waits for the same future when it is closed.
    public void start() throws Exception {
        super.start();
        requireNonNull(endpoint).closeAsync();
    }
}
