package io.otol.flink.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.client.cli.CliFrontend;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;

/**
 * Runs each line of its input, with tabs between the words, as the command {@code flink} would; or {@code sql FILE} as a session
 * of Flink's SQL client would. Each has a class loader of its own for users' jars, so they can share a JVM.
 */
public final class FlinkClient {
    static final String ENDED = "The command has ended with status ";

    private FlinkClient() {}

    public static void main(String[] unused) throws Exception {
        // Flink's main is this and System.exit.
        Method flink = CliFrontend.class.getDeclaredMethod("mainInternal", String[].class);
        flink.setAccessible(true);
        BufferedReader commands = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String line = commands.readLine(); line != null; line = commands.readLine()) {
            String[] words = line.split("\t", -1);
            System.out.println(ENDED
                    + (words[0].equals("sql") ? sql(Path.of(words[1])) : flink.invoke(null, (Object) words)) + ".");
        }
    }

    @SuppressWarnings("CatchAndPrintStackTrace") // The test reads it.
    private static int sql(Path script) {
        try {
            TableEnvironment tables = TableEnvironment.create(EnvironmentSettings.newInstance()
                    .withConfiguration(GlobalConfiguration.loadConfiguration())
                    .build());
            for (String statement : Files.readString(script).strip().split(";\n", -1)) {
                tables.executeSql(statement).await();
            }
            return 0;
        } catch (Exception e) {
            e.printStackTrace();
            return 1;
        }
    }
}
