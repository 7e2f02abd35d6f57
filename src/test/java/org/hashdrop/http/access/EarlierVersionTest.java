package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A name's earlier versions, where content is not public. */
class EarlierVersionTest extends OnInboxService {
  private static final String NAME = "partners/acme/a.txt";
  private final Http acme = service.http().as("acme");
  private final byte[] first = Bytes.fresh(100);
  private final String query = "?sha256=" + Bytes.sha256(first);

  @BeforeEach
  void storeTwoVersions() {
    acme.put("/files/" + NAME, first, "Content-Type", "text/csv").is(200);
    acme.put("/files/" + NAME, Bytes.fresh(100)).is(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/files/", "/download/"})
  void aPartnerGetsItsOwnWithTheTypeThatItHad(String route) {
    Answer answer = acme.get(route + NAME + query).is(200);

    assertThat(answer.body()).isEqualTo(first);
    assertThat(answer.header("Content-Type")).startsWith("text/csv");
    assertThat(acme.get(route + NAME + query, "Range", "bytes=90-").is(206).body())
        .isEqualTo(Arrays.copyOfRange(first, 90, 100));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/files/", "/download/"})
  void thoseWhoMayNotListItsVersionsGetNone(String route) {
    service.http().as("bolt").get(route + NAME + query).is(403);
    service.http().as(Grants.of("download", "name", NAME)).get(route + NAME + query).is(403);
    service.http().get(route + NAME + query).is(401);
  }

  @Test
  void theHashOfAnotherNamesContentOpensNothing() {
    byte[] secret = Bytes.fresh(100);
    root.put("/files/secret.txt", secret).is(200);

    acme.get("/files/" + NAME + "?sha256=" + Bytes.sha256(secret)).problem(404, "not-found");
    acme.get("/files/" + NAME + "?sha256=abc").problem(400, "bad-parameter");
  }
}
