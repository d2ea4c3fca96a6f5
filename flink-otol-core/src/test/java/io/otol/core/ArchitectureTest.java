package io.otol.core;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CORE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.otol.core");

    @Test
    void importsGoOneWay() {
        List<String> bottomUp = List.of(
                "internal.math",
                "part",
                "internal.codec",
                "internal.feature",
                "internal.score",
                "internal.rule",
                "internal.auto",
                "internal.engine");
        for (int i = 0; i < bottomUp.size(); i++) {
            String[] above = Stream.concat(
                            Stream.of("io.otol.core"),
                            bottomUp.stream().skip(i + 1L).map(name -> "io.otol.core." + name))
                    .toArray(String[]::new);
            ArchRuleDefinition.noClasses()
                    .that()
                    .resideInAPackage("io.otol.core." + bottomUp.get(i))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(above)
                    .check(CORE);
        }
    }

    @Test
    void knowsNeitherFlinkNorFilesNorSockets() {
        ArchRuleDefinition.noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache..", "java.nio.file..", "java.net..")
                .check(CORE);
    }
}
