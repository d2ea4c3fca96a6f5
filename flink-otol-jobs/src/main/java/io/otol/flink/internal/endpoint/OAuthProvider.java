package io.otol.flink.internal.endpoint;

import java.security.Provider;
import java.security.Security;
import java.util.Map;
import javax.security.auth.callback.CallbackHandler;
import javax.security.sasl.SaslClient;
import javax.security.sasl.SaslClientFactory;
import javax.security.sasl.SaslException;
import org.jspecify.annotations.Nullable;

/**
 * Lets each copy of Kafka's client in a JVM log in by OAUTHBEARER. Kafka registers one provider for the whole JVM, which
 * refuses the clients of all other class loaders, and Flink makes a loader for {@code main} and for each job. This
 * provider stands before it, and hands each client to its own copy.
 */
final class OAuthProvider extends Provider {
    static final String MECHANISM = "OAUTHBEARER";

    private static final long serialVersionUID = 1L;

    private OAuthProvider() {
        super("flink-otol", "1", "OAUTHBEARER for each class loader's Kafka client");
        // Made now, since this class loader may be closed while later jobs still use the provider.
        Factory factory = new Factory();
        putService(new Provider.Service(this, "SaslClientFactory", MECHANISM, Factory.class.getName(), null, null) {
            @Override
            public Object newInstance(@Nullable Object parameter) {
                return factory;
            }
        });
    }

    /** Only the first call in a JVM has an effect, so only one class loader is held on to. */
    static void install() {
        Security.insertProviderAt(new OAuthProvider(), 1);
    }

    private static final class Factory implements SaslClientFactory {
        private static final String HANDLER = "auth.AuthenticateCallbackHandler";
        private static final String FACTORY =
                "oauthbearer.internals.OAuthBearerSaslClient$OAuthBearerSaslClientFactory";

        /** Null, which passes it to the next provider, for a handler that is not Kafka's. */
        @Override
        public @Nullable SaslClient createSaslClient(
                String[] mechanisms,
                String user,
                String protocol,
                String server,
                Map<String, ?> properties,
                @Nullable CallbackHandler handler)
                throws SaslException {
            for (Class<?> type = handler == null ? null : handler.getClass();
                    type != null;
                    type = type.getSuperclass()) {
                for (Class<?> implemented : type.getInterfaces()) {
                    if (implemented.getName().endsWith(HANDLER)) {
                        return factoryBeside(implemented)
                                .createSaslClient(mechanisms, user, protocol, server, properties, handler);
                    }
                }
            }
            return null;
        }

        private static SaslClientFactory factoryBeside(Class<?> handler) throws SaslException {
            try {
                return Class.forName(handler.getName().replace(HANDLER, FACTORY), true, handler.getClassLoader())
                        .asSubclass(SaslClientFactory.class)
                        .getConstructor()
                        .newInstance();
            } catch (ReflectiveOperationException e) {
                throw new SaslException("this Kafka client has no OAUTHBEARER", e);
            }
        }

        @Override
        public String[] getMechanismNames(Map<String, ?> properties) {
            return new String[] {MECHANISM};
        }
    }
}
