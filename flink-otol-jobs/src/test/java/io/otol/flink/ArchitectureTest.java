package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import io.otol.core.internal.settings.Setting;
import io.otol.core.part.Domain;
import io.otol.core.part.Loss;
import io.otol.core.part.StepSchedule;
import io.otol.flink.internal.input.schema.FieldRoles;
import io.otol.flink.internal.input.schema.FieldTypes;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Syntax;
import io.otol.flink.internal.input.schema.ValueFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String ROOT = "io.otol.flink";
    private static final JavaClasses JOBS = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages(ROOT);
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.otol");
    private static final List<String> BOTTOM_UP = Stream.of(
                    ".internal.migrate",
                    ".internal.serial",
                    ".record",
                    ".internal.state",
                    ".internal.digest",
                    ".internal.text",
                    ".internal.channel",
                    ".internal.endpoint",
                    ".internal.input.convert",
                    ".internal.input.frame",
                    ".internal.input.schema",
                    ".internal.input.json",
                    ".internal.input.avro",
                    ".internal.input.csv",
                    ".internal.input.holiday",
                    ".internal.input.libsvm",
                    ".internal.input.rows",
                    ".internal.input",
                    ".internal.input.probe",
                    ".internal.input.source",
                    ".internal.learn.options",
                    ".internal.learn.bucket",
                    ".internal.learn.life",
                    ".internal.learn",
                    ".internal.output.encode",
                    ".internal.output.sink",
                    ".internal.output.pager",
                    ".internal.output.report",
                    ".internal.output",
                    "",
                    ".internal.job.option",
                    ".internal.job",
                    ".internal.sql",
                    ".sql",
                    ".internal.cli.local",
                    ".internal.cli.sql",
                    ".internal.cli.paper",
                    ".internal.cli")
            .map(name -> ROOT + name)
            .toList();

    @Test
    void importsGoOneWay() {
        assertThat(JOBS.stream().map(JavaClass::getPackageName)).isSubsetOf(BOTTOM_UP);
        for (int i = 0; i + 1 < BOTTOM_UP.size(); i++) {
            forbid(BOTTOM_UP.get(i), BOTTOM_UP.subList(i + 1, BOTTOM_UP.size()).toArray(String[]::new));
        }
    }

    @Test
    void theWingsDoNotKnowEachOther() {
        List<String> wings = Stream.of("input", "learn", "output")
                .map(wing -> ROOT + ".internal." + wing + "..")
                .toList();
        wings.forEach(wing ->
                forbid(wing, wings.stream().filter(other -> !other.equals(wing)).toArray(String[]::new)));
    }

    /** Also by way of other classes. An annotation does not count, since a JVM passes over one that it cannot find. */
    @Test
    void aKeysLifeNeedsNoFlink() {
        Set<JavaClass> reached = new HashSet<>();
        Deque<JavaClass> open = new ArrayDeque<>(
                JOBS.that(JavaClass.Predicates.resideInAPackage(ROOT + ".internal.learn.life")).stream()
                        .toList());
        while (!open.isEmpty()) {
            JavaClass type = open.pop();
            if (reached.add(type)) {
                List<Dependency> uses = type.getDirectDependenciesFromSelf().stream()
                        .filter(use -> !use.getDescription().matches(".*(is annotated with|has annotation member).*"))
                        .toList();
                assertThat(uses)
                        .noneMatch(use -> use.getTargetClass().getPackageName().startsWith("org.apache.flink"));
                uses.stream()
                        .map(Dependency::getTargetClass)
                        .filter(used -> used.getPackageName().startsWith(ROOT))
                        .forEach(open::add);
            }
        }
        assertThat(reached)
                .extracting(JavaClass::getSimpleName)
                .contains("KeyLife", "KeyState", "Backlog", "MetricsChannel");
    }

    @Test
    void optionsAndSchemasCannotBeChanged() {
        ArchRuleDefinition.fields()
                .that()
                .areDeclaredInClassesThat(JavaClass.Predicates.resideInAPackage("..learn.options")
                        .or(JavaClass.Predicates.belongToAnyOf(
                                Schema.class, Syntax.class, FieldRoles.class, FieldTypes.class, ValueFormat.class)))
                .should()
                .beFinal()
                .check(JOBS);
    }

    @Test
    void noTwoTopLevelTypesOfTheProductShareAName() {
        assertThat(PRODUCT.stream()
                        .filter(JavaClass::isTopLevelClass)
                        .map(JavaClass::getSimpleName)
                        .filter(name -> !name.equals("package-info")))
                .contains("Model", "KeyLife")
                .doesNotHaveDuplicates();
    }

    /** The command line's options are made from the core's table of settings. */
    @Test
    void usesOnlyThePublicCoreAndItsSettings() {
        ArchRuleDefinition.noClasses()
                .should()
                .dependOnClassesThat(JavaClass.Predicates.resideInAPackage("io.otol.core.internal..")
                        .and(DescribedPredicate.not(JavaClass.Predicates.belongToAnyOf(Setting.class))))
                .check(JOBS);
    }

    @Test
    void theLibraryNeedsNeitherTheCommandLinesDependenciesNorTheBroker() {
        BOTTOM_UP
                .subList(0, BOTTOM_UP.indexOf(ROOT) + 1)
                .forEach(layer -> forbid(
                        layer,
                        "picocli..",
                        "kafka..",
                        "com.fasterxml.jackson.dataformat.yaml..",
                        "org.apache.flink.state.api.."));
    }

    /** The least and the most of two numbers, and sums of whole ones, are bookkeeping. */
    @Test
    void operatorsHoldNoMaths() {
        Set<String> bookkeeping = Set.of("min", "max", "abs", "floorMod", "floorDiv", "addExact", "toIntExact");
        ArchRuleDefinition.noClasses()
                .that()
                .resideInAnyPackage(ROOT + ".internal.learn..", ROOT + ".internal.sql", ROOT + ".sql")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(StrictMath.class, Loss.class, Domain.class, StepSchedule.class)
                .orShould()
                .callMethodWhere(DescribedPredicate.describe(
                        "does maths",
                        call -> call.getTargetOwner().isEquivalentTo(Math.class)
                                && !bookkeeping.contains(call.getName())))
                .check(JOBS);
    }

    @Test
    void theManualSaysWhyEachOfFlinksInternalClassesIsUsed() throws IOException {
        String manual = Files.readString(Path.of("../docs/developing.md"));
        List<String> internal = JOBS.stream()
                .flatMap(own -> own.getDirectDependenciesFromSelf().stream())
                .map(dependency -> dependency.getTargetClass().getBaseComponentType())
                .filter(used -> used.getPackageName().startsWith("org.apache.flink"))
                .filter(used -> used.isAnnotatedWith("org.apache.flink.annotation.Internal"))
                .map(JavaClass::getSimpleName)
                .distinct()
                .toList();

        assertThat(internal)
                .isNotEmpty()
                .filteredOn(name -> !manual.contains("`" + name + "`"))
                .isEmpty();
    }

    private static void forbid(String from, String... to) {
        ArchRuleDefinition.noClasses()
                .that()
                .resideInAPackage(from)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(to)
                .check(JOBS);
    }

    /** Each pair that is left out is fixed from outside: by the manual, by Flink's interfaces, or by a name in stored state. */
    @Test
    void noTwoFilesOfTheProductUseEachOtherInACircle() {
        Set<String> allowed = Set.of(
                "LearnerSpec > Learner",
                "LearnerSpec > Model",
                "StepSchedule > PowerSchedule",
                "MirrorMap > StandardMirror",
                "Event > EventCodec",
                "RecordSnapshot > RecordSerializer");

        Map<String, Set<String>> uses = new TreeMap<>();
        PRODUCT.forEach(type -> type.getDirectDependenciesFromSelf().stream()
                .map(Dependency::getTargetClass)
                .filter(used -> used.getBaseComponentType().getName().startsWith("io.otol"))
                .map(ArchitectureTest::fileOf)
                .filter(used -> !used.equals(fileOf(type)) && !allowed.contains(fileOf(type) + " > " + used))
                .forEach(used -> uses.computeIfAbsent(fileOf(type), any -> new TreeSet<>())
                        .add(used)));
        assertThat(uses).containsKeys("Model", "KeyLife");

        // What uses nothing that is left cannot be in a circle.
        do {
            uses.values().forEach(used -> used.retainAll(uses.keySet()));
        } while (uses.values().removeIf(Set::isEmpty));
        assertThat(uses).isEmpty();
    }

    private static String fileOf(JavaClass type) {
        return type.getBaseComponentType().getName().replaceFirst(".*\\.", "").replaceFirst("\\$.*", "");
    }
}
