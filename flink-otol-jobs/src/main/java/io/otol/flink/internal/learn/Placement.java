package io.otol.flink.internal.learn;

/**
 * Where the learning graph stands in its job.
 *
 * @param uid the prefix of its operators' uids
 * @param mayBeRescaled whether Flink may change the parallelism by settings that this job cannot see
 * @param followsUsersOperators whether the streams come from a job of the user's own
 */
public record Placement(String uid, boolean mayBeRescaled, boolean followsUsersOperators) {
    public static final String DEFAULT_UID = "otol";

    public static String learnerUid(String prefix) {
        return prefix + "-learn";
    }
}
