package io.otol.flink.internal.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class CommitRecordTest {
    @Test
    void anAbortedTransactionIsNotTakenForCommittedNorIsTheNextOnesCommitItsOwn() throws Exception {
        Kafka kafka = Kafka.shared();
        Location.Topic topic = new Location.Topic(kafka.address(), kafka.newTopic(1));
        Topics broker = new Topics(new KafkaAccess(null));
        String id = "writer-of-" + topic.name();
        try (Admin admin = kafka.admin();
                KafkaProducer<String, String> producer = kafka.transactionalProducer(id)) {
            producer.beginTransaction();
            producer.send(new ProducerRecord<>(topic.name(), "lost")).get();
            TransactionDescription open =
                    admin.describeTransactions(List.of(id)).description(id).get();
            long producerId = open.producerId();
            int epoch = open.producerEpoch();

            producer.abortTransaction();
            assertThat(broker.fateOf(topic, id, producerId, epoch)).isEqualTo(Topics.Fate.UNCONFIRMED);

            producer.beginTransaction();
            producer.send(new ProducerRecord<>(topic.name(), "kept")).get();
            producer.commitTransaction();
            assertThat(broker.fateOf(topic, id, producerId, epoch)).isEqualTo(Topics.Fate.ID_REUSED);
            assertThat(broker.fateOf(topic, id, producerId + 1, epoch + 1)).isEqualTo(Topics.Fate.UNCONFIRMED);
            assertThat(broker.fateOf(topic, id, producerId, epoch + 1)).isEqualTo(Topics.Fate.COMMITTED);
        }
    }

    @Test
    void oneThatTimedOutIsNotTakenForAnIdThatWasReused() throws Exception {
        Kafka kafka = Kafka.shared();
        Location.Topic topic = new Location.Topic(kafka.address(), kafka.newTopic(1));
        String id = "writer-of-" + topic.name();
        try (Admin admin = kafka.admin();
                KafkaProducer<String, String> producer =
                        new Kafka(kafka.address(), Map.of("transaction.timeout.ms", "500")).transactionalProducer(id)) {
            producer.beginTransaction();
            producer.send(new ProducerRecord<>(topic.name(), "lost")).get();
            Callable<TransactionDescription> last = () ->
                    admin.describeTransactions(List.of(id)).description(id).get();
            TransactionDescription open = last.call();
            Otol.await("the timeout", () -> last.call().state() == TransactionState.COMPLETE_ABORT);
            assertThat(new Topics(new KafkaAccess(null)).fateOf(topic, id, open.producerId(), open.producerEpoch()))
                    .isEqualTo(Topics.Fate.UNCONFIRMED);
        }
    }
}
