package org.hashdrop;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.properties.CanBeAnnotated.Predicates.annotatedWith;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.content.Receipt;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.resumable.ChunkUploads;
import org.hashdrop.resumable.TusUploads;
import org.hashdrop.testing.MainClasses;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN = MainClasses.ALL;

  /** A package may use those in later rows, and none beside or before it. */
  private static final List<List<String>> ROWS =
      List.of(
          List.of("cli"),
          List.of("backup"),
          List.of("http", "drop", "sftp", "sweep", "custom", "component"),
          List.of("resumable", "access"),
          List.of("ingest"),
          List.of("check"),
          List.of("download", "retention"),
          List.of("activity"),
          List.of("events", "trail"),
          List.of("holds", "quota"),
          List.of("names"),
          List.of("store"),
          List.of("memory", "net", "queue", "remote"),
          List.of("settings"),
          List.of("io", "time"),
          List.of("content"));

  private static String pattern(String name) {
    return "org.hashdrop." + name + "..";
  }

  @Test
  void packagesDependOneWay() {
    List<String> above = new ArrayList<>();
    for (List<String> row : ROWS) {
      above.addAll(row);
      for (String name : row) {
        String[] barred =
            Stream.concat(
                    Stream.of("org.hashdrop"),
                    above.stream()
                        .filter(other -> !other.equals(name))
                        .map(ArchitectureTest::pattern))
                .toArray(String[]::new);
        noClasses()
            .that()
            .resideInAPackage(pattern(name))
            .and()
            .areNotAnnotatedWith(Deprecated.class)
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(barred)
            .check(MAIN);
      }
    }
    classes()
        .that()
        .resideOutsideOfPackage("org.hashdrop")
        .should()
        .resideInAnyPackage(above.stream().map(ArchitectureTest::pattern).toArray(String[]::new))
        .check(MAIN);
    // These two are released, and so stay beside the released records that their helpers use.
    slices()
        .matching("org.hashdrop.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(annotatedWith(Deprecated.class), alwaysTrue())
        .ignoreDependency(
            belongToAnyOf(TusUploads.class, ChunkUploads.class),
            resideInAPackage("org.hashdrop.resumable.*"))
        .check(MAIN);
  }

  @Test
  void onlyTheStoreKnowsTheSdk() {
    noClasses()
        .that()
        .resideOutsideOfPackage(pattern("store"))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("software.amazon..")
        .check(MAIN);
  }

  @Test
  void onlyOnePackageKnowsTomcat() {
    noClasses()
        .that()
        .resideOutsideOfPackage(pattern("http.tomcat"))
        .and()
        .areNotAnnotatedWith(Deprecated.class)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.catalina..",
            "org.apache.coyote..",
            "org.apache.tomcat..",
            "org.springframework.boot.tomcat..",
            pattern("http.tomcat"))
        .check(MAIN);
  }

  @Test
  void contentKnowsNoFramework() {
    noClasses()
        .that()
        .resideInAPackage(pattern("content"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.springframework..", "org.apache..", "jakarta..")
        .check(MAIN);
  }

  @Test
  void onlyTheCommitStepIssuesReceiptsAndRecordsNames() {
    noClasses()
        .that()
        .resideOutsideOfPackage(pattern("ingest"))
        .and()
        .doNotBelongToAnyOf(Receipt.class)
        .should()
        .callConstructorWhere(
            DescribedPredicate.describe(
                "of Receipt", call -> call.getTargetOwner().isEquivalentTo(Receipt.class)))
        .orShould()
        .callMethod(NameIndex.class, "add", Version.class)
        .orShould()
        .callMethod(NameIndex.class, "add", Version.class, String.class)
        .check(MAIN);
  }

  @Test
  void accessIsDecidedWithoutHttp() {
    noClasses()
        .that()
        .resideInAPackage(pattern("access"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "jakarta..", "org.springframework.security..", "org.springframework.web..")
        .check(MAIN);
  }

  @Test
  void thereIsOneBudget() {
    noClasses()
        .that()
        .resideOutsideOfPackage(pattern("memory"))
        .should()
        .callConstructor(BufferBudget.class, long.class, Duration.class)
        .check(MAIN);
  }
}
