package dev.stagewise;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Clock;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(new ImportOption.DoNotIncludeJars())
            .importPackages("dev.stagewise");

    private static final Map<String, List<String>> USES = Map.ofEntries(
            Map.entry("model", List.of()),
            Map.entry("fit", List.of("model")),
            Map.entry("design", List.of("model")),
            Map.entry("protocol", List.of("design")),
            Map.entry("trial", List.of("fit", "protocol")),
            Map.entry("simulation", List.of("trial")),
            Map.entry("format", List.of("simulation")),
            Map.entry("worker", List.of()),
            Map.entry("store", List.of("format", "worker")),
            Map.entry("intake", List.of("store")),
            Map.entry("refit", List.of("intake")),
            Map.entry("study", List.of("store")),
            Map.entry("stream", List.of("intake")),
            Map.entry("web", List.of("intake")),
            Map.entry("service", List.of("refit", "study", "stream", "web")),
            Map.entry("embedded", List.of()),
            Map.entry("backup", List.of("store")),
            Map.entry("cli", List.of("service", "embedded", "backup")));

    private static final String[] CORE = List.of("model", "fit", "design", "protocol", "trial", "simulation").stream()
            .map(name -> "dev.stagewise." + name + "..")
            .toArray(String[]::new);

    @Test
    void aPackageUsesOnlyThoseBelowIt() {
        for (JavaClass user : SOURCE) {
            Set<String> allowed = reachableFrom(part(user));
            assertThat(user.getDirectDependenciesFromSelf())
                    .filteredOn(use -> use.getTargetClass().getPackageName().startsWith("dev.stagewise."))
                    .allMatch(use -> allowed.contains(part(use.getTargetClass())), "within " + allowed);
        }
    }

    @Test
    void theCoreKnowsNothingOfFrameworksOrFiles() {
        classes()
                .that()
                .resideInAnyPackage(CORE)
                .should()
                .onlyDependOnClassesThat()
                .resideOutsideOfPackages(
                        "io.quarkus..",
                        "jakarta..",
                        "com.fasterxml..",
                        "java.sql..",
                        "javax.sql..",
                        "org.jdbi..",
                        "org.apache.kafka..",
                        "java.io..",
                        "java.nio.file..",
                        "java.net..")
                .check(SOURCE);
    }

    @Test
    void theCoreNeverReadsTheClock() {
        noClasses()
                .that()
                .resideInAnyPackage(CORE)
                .should()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(Instant.class, "now")
                .orShould()
                .dependOnClassesThat()
                .areAssignableTo(Clock.class)
                .check(SOURCE);
    }

    @Test
    void everyPackageIsCheckedForNulls() {
        assertThat(SOURCE).allMatch(type -> type.getPackage().isAnnotatedWith(NullMarked.class));
    }

    private static String part(JavaClass type) {
        return type.getPackageName().split("\\.", -1)[2];
    }

    private static Set<String> reachableFrom(String part) {
        assertThat(USES).containsKey(part);
        Set<String> reached = new HashSet<>(Set.of(part));
        USES.get(part).forEach(used -> reached.addAll(reachableFrom(used)));
        return reached;
    }
}
