# Kafka, a Flink session cluster, the job, and a feed of the demo stream.
x-flink: &flink
  image: flink-otol
  pull_policy: never
  volumes:
    - state:/state
  environment:
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      rest.address: jobmanager
      taskmanager.numberOfTaskSlots: 2
      execution.checkpointing.savepoint-dir: file:///state/savepoints

services:
  kafka:
    image: apache/kafka:4.2.0
    ports:
      - "127.0.0.1:29092:29092"
    volumes:
      - topics:/var/lib/kafka/data
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:9092,HOST://:29092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:9092,HOST://127.0.0.1:29092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1

  jobmanager:
    <<: *flink
    # Only this one builds the image: several builds of one tag at once collide.
    pull_policy: build
    build:
      context: ..
      dockerfile: docker/Dockerfile
    command: jobmanager
    ports:
      - "127.0.0.1:8081:8081"

  taskmanager:
    <<: *flink
    command: taskmanager
    depends_on: [jobmanager]

  # Like the job below, it ends with an error while what it needs is not up, and is then started again.
  feed:
    <<: *flink
    restart: on-failure
    depends_on: [kafka, jobmanager]
    command: >
      java -cp /opt/otol/job.jar:/opt/flink/lib/* io.otol.flink.internal.cli.Main
      feed --to kafka://kafka:9092/events --partitions 2 --rate 200 --events 1000000

  job:
    <<: *flink
    restart: on-failure
    depends_on: [feed, taskmanager]
    command: >
      flink run --detached /opt/otol/job.jar
      run --input kafka://kafka:9092/events --mean mean --parallelism 2
      --predictions kafka://kafka:9092/predictions --metrics kafka://kafka:9092/metrics
      --rejected kafka://kafka:9092/rejected --checkpoint-dir /state/checkpoints --report /state/report.html

volumes:
  state:
  topics:
