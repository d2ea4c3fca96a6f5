# The job, for the Flink Kubernetes operator. NOT RUN: its fields follow the operator's reference, and a test parses its
# arguments, but it has never been applied to a cluster.
#
# It needs an operator that knows Flink 2.2, the image of the Dockerfile in a registry of yours, the topic "events" on a
# broker at kafka:9092, and a claim "otol-state" that all pods can write to (ReadWriteMany).
apiVersion: flink.apache.org/v1beta1
kind: FlinkDeployment
metadata:
  name: otol
spec:
  image: registry.example.com/flink-otol:0.4.0
  flinkVersion: v2_2
  # The operator's Helm chart makes this one.
  serviceAccount: flink
  flinkConfiguration:
    taskmanager.numberOfTaskSlots: "2"
    execution.checkpointing.interval: 5s
    execution.checkpointing.dir: file:///state/checkpoints
    execution.checkpointing.savepoint-dir: file:///state/savepoints
    # So that a new JobManager finds the last checkpoint.
    high-availability.type: kubernetes
    high-availability.storageDir: file:///state/ha
  jobManager:
    resource:
      cpu: 1
      memory: 1024m
  taskManager:
    resource:
      cpu: 2
      memory: 2048m
  podTemplate:
    spec:
      securityContext:
        # The group of the image's user, flink.
        fsGroup: 9999
      containers:
        # The operator knows Flink's container by this name.
        - name: flink-main-container
          volumeMounts:
            - name: state
              mountPath: /state
      volumes:
        - name: state
          persistentVolumeClaim:
            claimName: otol-state
  job:
    jarURI: local:///opt/otol/job.jar
    entryClass: io.otol.flink.internal.cli.ClusterMain
    args:
      - run
      - --input
      - kafka://kafka:9092/events
      - --predictions
      - kafka://kafka:9092/predictions
      - --metrics
      - kafka://kafka:9092/metrics
      - --rejected
      - kafka://kafka:9092/rejected
      - --report
      - /state/report.html
    parallelism: 2
    # A change to this file stops the job with a savepoint, and starts the new one from that.
    upgradeMode: savepoint
    state: running
