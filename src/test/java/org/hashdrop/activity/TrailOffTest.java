package org.hashdrop.activity;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.OnSharedService;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Test;

class TrailOffTest extends OnSharedService {
  @Test
  void withABucketItIsOffUntilSetAndAddsNoCall() {
    String url = http.put("/uploads/a.txt", Bytes.fresh(9)).is(200).get("url");
    http.get(url).is(200);
    http.put("/uploads/b.txt", Bytes.fresh(9), "Repr-Digest", "sha-256=wrong").is(400);
    assertThat(http.get("/activity").problem(404, "not-found")).contains("UPLOAD_ACTIVITY_KEEP");

    assertThat(
            Stream.of(Op.HEAD_OBJECT, Op.PUT_OBJECT, Op.GET_OBJECT, Op.LIST_OBJECTS)
                .map(store::calls))
        .containsExactly(3, 1, 1, 0);
    assertThat(store.keys()).hasSize(1);
  }
}
