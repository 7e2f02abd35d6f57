package org.hashdrop;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaConstructor;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.testing.MainClasses;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Programs written against a release keep compiling and linking. Each file in released-api/ lists
 * what one release added. What no file lists yet is written to target/unreleased-api.txt.
 */
class ReleasedApiTest {
  private static final List<String> listed = new ArrayList<>();

  @BeforeAll
  static void readTheLists() throws IOException {
    try (Stream<Path> releases = Files.list(Path.of("src/test/resources/released-api"))) {
      for (Path release : releases.toList()) {
        listed.addAll(Files.readAllLines(release));
      }
    }
  }

  @Test
  void everyReleasedTypeAndMemberIsStillThereAndNotInternal() {
    assertThat(listed).isNotEmpty().isSubsetOf(publicApi().toList());
  }

  @Test
  void everyPublicTypeIsListedOrInternal() throws IOException {
    List<String> added = publicApi().filter(line -> !listed.contains(line)).sorted().toList();
    Files.write(Path.of("target/unreleased-api.txt"), added);

    assertThat(added)
        .filteredOn(line -> !line.contains(" "))
        .as("A public type is a promise. Mark it @Internal, or list it in released-api/next.txt.")
        .isEmpty();
  }

  private static Stream<String> publicApi() {
    return MainClasses.ALL.stream()
        .filter(ReleasedApiTest::isApi)
        .flatMap(ReleasedApiTest::signatures);
  }

  private static boolean isApi(JavaClass type) {
    return isVisible(type.getModifiers())
        && !type.isAnnotatedWith(Internal.class)
        && type.getEnclosingClass().map(ReleasedApiTest::isApi).orElse(true);
  }

  private static boolean isVisible(Set<JavaModifier> modifiers) {
    return !Collections.disjoint(modifiers, Set.of(JavaModifier.PUBLIC, JavaModifier.PROTECTED));
  }

  private static Stream<String> signatures(JavaClass type) {
    String owner = type.getName().substring("org.hashdrop.".length());
    // A deprecated name gets its members from the class that has replaced it.
    Stream<JavaMember> inherited =
        type.getRawSuperclass().filter(parent -> type.isAnnotatedWith(Deprecated.class)).stream()
            .flatMap(parent -> parent.getMembers().stream())
            .filter(member -> !(member instanceof JavaConstructor));
    Stream<String> members =
        Stream.concat(type.getMembers().stream(), inherited)
            .filter(
                member ->
                    isVisible(member.getModifiers()) && !member.isAnnotatedWith(Internal.class))
            .filter(member -> !member.getName().matches("equals|hashCode|toString"))
            .map(member -> owner + " " + member.getName() + " " + member.getDescriptor());
    return Stream.concat(Stream.of(owner), members);
  }
}
