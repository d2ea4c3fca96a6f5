package io.otol.flink.internal.output.sink;

import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.util.Collection;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.util.ExceptionUtils;
import org.apache.flink.util.FlinkRuntimeException;
import org.apache.kafka.common.errors.InvalidPidMappingException;

/**
 * Stops the job when the broker refuses a commit that it cannot show to have been made. The connector would only log that, and go
 * on without a checkpoint's records.
 */
record CheckedCommitter<C>(
        Committer<C> connector, Location.Topic topic, Topics broker, Transactions transactions, boolean followsStop)
        implements Committer<C> {
    @Override
    public void commit(Collection<CommitRequest<C>> requests) throws IOException, InterruptedException {
        connector.commit(requests.stream()
                .<CommitRequest<C>>map(request -> new Watched<>(request, this))
                .toList());
    }

    @Override
    public void close() throws Exception {
        connector.close();
    }

    private void refused(CommitRequest<C> request, Throwable failure) {
        Topics.Fate fate;
        try {
            KafkaCommittable stored = (KafkaCommittable) request.getCommittable();
            fate = broker.fateOf(topic, stored.getTransactionalId(), stored.getProducerId(), stored.getEpoch());
        } catch (UsageException cannotTell) {
            // The job restarts, and asks again.
            request.signalFailedWithUnknownReason(new FlinkRuntimeException(cannotTell.getMessage()));
            return;
        }
        // A restored job commits its last transaction again, which Kafka 4 refuses also when all went well.
        // A pooled id is taken again only after its commit.
        if (fate == Topics.Fate.COMMITTED
                || (fate == Topics.Fate.ID_REUSED && transactions.pooled() && isRestored(request))) {
            request.signalAlreadyCommitted();
        } else {
            giveUp(
                    request,
                    failure,
                    "refuses to commit a transaction, which has timed out (transaction.timeout.ms) or whose id has been used since");
        }
    }

    private static boolean isRestored(CommitRequest<?> request) {
        return ((KafkaCommittable) request.getCommittable()).getProducer().isEmpty();
    }

    private void forgotten(CommitRequest<C> request, Throwable failure) {
        String what = "has forgotten the stored job's last transaction (transactional.id.expiration.ms)";
        if (followsStop && isRestored(request)) {
            Notices.give(ofBroker(what)
                    + ". That job was stopped with a savepoint, and a stop that succeeds has committed it");
            request.signalAlreadyCommitted();
        } else {
            giveUp(request, failure, what);
        }
    }

    private void giveUp(CommitRequest<C> request, Throwable failure, String what) {
        Notices.ofLoss(
                ofBroker(what) + ", so the records of one checkpoint may have been lost",
                "go on without them",
                transactions.acceptsLoss());
        request.signalFailedWithKnownReason(failure);
    }

    private String ofBroker(String what) {
        return "the broker of topic " + Names.quote(topic.name()) + " " + what;
    }

    private record Watched<C>(CommitRequest<C> request, CheckedCommitter<C> judge) implements CommitRequest<C> {
        @Override
        public void signalFailedWithUnknownReason(Throwable failure) {
            if (ExceptionUtils.findThrowable(failure, InvalidPidMappingException.class)
                    .isPresent()) {
                judge.forgotten(request, failure);
            } else {
                request.signalFailedWithUnknownReason(failure);
            }
        }

        @Override
        public void signalFailedWithKnownReason(Throwable failure) {
            judge.refused(request, failure);
        }

        @Override
        public C getCommittable() {
            return request.getCommittable();
        }

        @Override
        public int getNumberOfRetries() {
            return request.getNumberOfRetries();
        }

        @Override
        public void retryLater() {
            request.retryLater();
        }

        @Override
        public void updateAndRetryLater(C committable) {
            request.updateAndRetryLater(committable);
        }

        @Override
        public void signalAlreadyCommitted() {
            request.signalAlreadyCommitted();
        }
    }
}
