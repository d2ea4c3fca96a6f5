package io.otol.flink.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;

/** Runs a file's statements with Flink alone, as its SQL client would. */
public final class SqlClient {
    private SqlClient() {}

    public static void main(String[] words) throws Exception {
        TableEnvironment tables = TableEnvironment.create(EnvironmentSettings.newInstance()
                .withConfiguration(GlobalConfiguration.loadConfiguration())
                .build());
        for (String statement : Files.readString(Path.of(words[0])).strip().split(";\n", -1)) {
            tables.executeSql(statement).await();
        }
        System.exit(0);
    }
}
