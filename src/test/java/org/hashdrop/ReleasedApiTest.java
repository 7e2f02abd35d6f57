package org.hashdrop;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Programs written against a release keep compiling and linking. */
class ReleasedApiTest {
  @Test
  void everyReleasedPublicMemberIsStillThere() throws IOException {
    Set<String> present =
        new ClassFileImporter()
                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                .importPackages("org.hashdrop")
                .stream()
                .filter(ReleasedApiTest::isVisible)
                .flatMap(ReleasedApiTest::signatures)
                .collect(Collectors.toSet());

    assertThat(Files.readAllLines(Path.of("src/test/resources/released-api.txt")))
        .isNotEmpty()
        .filteredOn(released -> !present.contains(released))
        .isEmpty();
  }

  private static boolean isVisible(JavaClass type) {
    return type.getModifiers().contains(JavaModifier.PUBLIC)
        && type.getEnclosingClass().map(ReleasedApiTest::isVisible).orElse(true);
  }

  private static Stream<String> signatures(JavaClass type) {
    String owner = type.getName().substring("org.hashdrop.".length());
    Stream<String> members =
        type.getMembers().stream()
            .filter(
                member ->
                    !Collections.disjoint(
                        member.getModifiers(), Set.of(JavaModifier.PUBLIC, JavaModifier.PROTECTED)))
            .map(member -> owner + " " + member.getName() + " " + member.getDescriptor());
    return Stream.concat(Stream.of(owner), members);
  }
}
