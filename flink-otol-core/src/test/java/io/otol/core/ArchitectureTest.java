package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaFieldAccess;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Stage;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CORE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.otol.core");

    private static final List<String> BOTTOM_UP = List.of(
            "internal.math",
            "part",
            "internal.codec",
            "internal.feature",
            "internal.clock",
            "internal.score",
            "internal.quantile",
            "internal.forecast",
            "internal.stage",
            "internal.paper",
            "internal.config",
            "internal.alert",
            "internal.settings",
            "internal.recovery",
            "internal.member",
            "internal.ensemble",
            "internal.outlier",
            "internal.preprocessing",
            "internal.lag",
            "internal.season",
            "internal.sparse",
            "internal.tree",
            "internal.global",
            "internal.regret",
            "internal.safety",
            "internal.label",
            "internal.pipeline",
            "internal.outcome",
            "internal.monitor",
            "internal.model",
            "internal.migrate");

    @Test
    void importsGoOneWay() {
        for (int i = 0; i < BOTTOM_UP.size(); i++) {
            String[] above = Stream.concat(
                            Stream.of("io.otol.core"),
                            BOTTOM_UP.stream().skip(i + 1L).map(name -> "io.otol.core." + name))
                    .toArray(String[]::new);
            ArchRuleDefinition.noClasses()
                    .that()
                    .resideInAPackage("io.otol.core." + BOTTOM_UP.get(i))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(above)
                    .check(CORE);
        }
    }

    @Test
    void onlyTheReadersOfStoredStateKnowEarlierLayouts() {
        assertThat(CORE.stream()
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .filter(use -> use.getTargetClass().getPackageName().endsWith(".migrate")
                                && !use.getOriginClass().getPackageName().endsWith(".migrate"))
                        .map(use -> use.getOriginClass().getSimpleName()))
                .containsOnly("Model", "Learner", "GlobalModel", "Forecast", "Metrics", "Scorer", "ForecastSkill");
        ArchRuleDefinition.noClasses()
                .that()
                .resideOutsideOfPackage("..migrate")
                .should()
                .callMethod(StateReader.class, "layout")
                .check(CORE);
    }

    @Test
    void everyPackageHasItsPlaceInThatOrder() {
        assertThat(CORE.stream().map(JavaClass::getPackageName).distinct())
                .containsExactlyInAnyOrderElementsOf(Stream.concat(
                                Stream.of("io.otol.core"), BOTTOM_UP.stream().map(name -> "io.otol.core." + name))
                        .toList());
    }

    @Test
    void keepsNoStateByThreadNorInAStaticVariable() {
        ArchRuleDefinition.noClasses()
                .should()
                .dependOnClassesThat()
                .areAssignableTo(ThreadLocal.class)
                .check(CORE);
        ArchRuleDefinition.fields().that().areStatic().should().beFinal().check(CORE);
    }

    @Test
    void aFieldIsSetOnlyInItsOwnFile() {
        List<JavaFieldAccess> writes = CORE.stream()
                .flatMap(type -> type.getFieldAccessesFromSelf().stream())
                .filter(access -> access.getAccessType() == JavaFieldAccess.AccessType.SET)
                .toList();
        assertThat(writes)
                .isNotEmpty()
                .allMatch(write -> outermost(write.getOriginOwner()).equals(outermost(write.getTargetOwner())));
    }

    private static JavaClass outermost(JavaClass type) {
        return type.getEnclosingClass().map(ArchitectureTest::outermost).orElse(type);
    }

    @Test
    void aKeysStagesHoldNoScratch() {
        ArchRuleDefinition.noFields()
                .that()
                .areDeclaredInClassesThat()
                .areAssignableTo(Stage.class)
                .should()
                .haveRawType(JavaClass.Predicates.assignableTo(Memo.class)
                        .or(JavaClass.Predicates.belongToAnyOf(Buffer.class, Input.class, Label.class)))
                .check(CORE);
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
