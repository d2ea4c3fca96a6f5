package io.otol.flink.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.util.ExceptionUtils;

/** Runs each file's statements with Flink alone, as a session of its SQL client would. The status is the number of those that failed. */
public final class SqlClient {
    private SqlClient() {}

    public static void main(String[] scripts) {
        int failed = 0;
        for (String script : scripts) {
            try {
                run(Path.of(script));
            } catch (Exception e) {
                System.out.println(script + " failed: " + ExceptionUtils.stringifyException(e));
                failed++;
            }
        }
        System.exit(failed);
    }

    private static void run(Path script) throws Exception {
        TableEnvironment tables = TableEnvironment.create(EnvironmentSettings.newInstance()
                .withConfiguration(GlobalConfiguration.loadConfiguration())
                .build());
        for (String statement : Files.readString(script).strip().split(";\n", -1)) {
            tables.executeSql(statement).await();
        }
    }
}
