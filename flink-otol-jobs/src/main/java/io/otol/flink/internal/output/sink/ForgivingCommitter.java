package io.otol.flink.internal.output.sink;

import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.text.Names;
import java.io.IOException;
import java.util.Collection;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.kafka.common.errors.InvalidPidMappingException;

/** Gives up on a transaction that the broker has forgotten, where the connector would restart for ever, and says so. */
record ForgivingCommitter<C>(Committer<C> connector, String topic) implements Committer<C> {

    @Override
    public void commit(Collection<CommitRequest<C>> requests) throws IOException, InterruptedException {
        connector.commit(requests.stream()
                .<CommitRequest<C>>map(request -> new Watched<>(request, topic))
                .toList());
    }

    @Override
    public void close() throws Exception {
        connector.close();
    }

    private record Watched<C>(CommitRequest<C> request, String topic) implements CommitRequest<C> {
        @Override
        public void signalFailedWithUnknownReason(Throwable failure) {
            if (Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                    .noneMatch(InvalidPidMappingException.class::isInstance)) {
                request.signalFailedWithUnknownReason(failure);
                return;
            }
            giveUp(
                    failure,
                    "has forgotten the stored job's last transaction (transactional.id.expiration.ms)",
                    "If that job was stopped with a savepoint, it was committed then. After a crash, the records of its last checkpoint may have been lost");
        }

        @Override
        public void signalFailedWithKnownReason(Throwable failure) {
            giveUp(
                    failure,
                    "refuses to commit a transaction, which has timed out (transaction.timeout.ms) or whose id has been used since",
                    "Unless it was committed before, the records of one checkpoint may have been lost");
        }

        private void giveUp(Throwable failure, String what, String meaning) {
            Notices.give("the broker of topic " + Names.quote(topic) + " " + what + ". " + meaning);
            request.signalFailedWithKnownReason(failure);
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
