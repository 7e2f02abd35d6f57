package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.OnSharedService;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/**
 * A request that is an envelope or a piece is understood or refused, and never stored as the file.
 */
class EnvelopeTest extends OnSharedService {
  private static final byte[] CONTENT = Bytes.fresh(1000);
  private static final String MIXED = "multipart/mixed; boundary=" + Form.BOUNDARY;

  private static byte[] form() {
    return new Form().field("title", "x").file("file", "a.bin", CONTENT).bytes();
  }

  private static byte[] join(Object... pieces) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    for (Object piece : pieces) {
      all.writeBytes(piece instanceof String text ? Bytes.utf8(text) : (byte[]) piece);
    }
    return all.toByteArray();
  }

  @ParameterizedTest
  @CsvSource({
    "PUT, /uploads, multipart/form-data",
    "PUT, /uploads/other.txt, multipart/form-data",
    "PUT, /files/dir/b.bin, multipart/form-data",
    "PUT, /uploads, multipart/mixed",
    "POST, /uploads, multipart/mixed",
    "POST, /upload, multipart/mixed",
    "POST, /uploads, multipart/related"
  })
  void aFormIsUnpackedWhateverItsMethodOrLabel(String method, String path, String type) {
    Answer answer =
        http.send(method, path, form(), "Content-Type", type + "; boundary=" + Form.BOUNDARY);

    assertStored(answer.is(200).json(), CONTENT, ".bin");
    if (path.startsWith("/files")) {
      assertThat(http.get(path).body()).isEqualTo(CONTENT);
    }
  }

  @Test
  void aFormThatCannotBeUnpackedIsRefused() {
    byte[] two = new Form().file("f", "a", CONTENT).file("f", "b", CONTENT).bytes();

    http.put("/uploads", form(), "Content-Type", "multipart/form-data").problem(400, "bad-form");
    http.put("/uploads", form(), "Content-Type", "multipart/form-data; boundary=other")
        .problem(400, "bad-form");
    http.put("/files/a", two, "Content-Type", Form.TYPE).problem(400, "bad-form");
    http.send("POST", "/uploads", form(), "Content-Type", Form.TYPE, "Content-Encoding", "gzip")
        .problem(415, "type-not-allowed");

    assertThat(store.keys()).isEmpty();
  }

  @Test
  void anEmailStaysAFile() {
    byte[] mail =
        new Form()
            .part(
                "Content-Type: text/plain",
                Bytes.utf8("Content-Disposition: form-data; is what I sent"))
            .part("Content-Disposition: attachment; filename=a.bin", CONTENT)
            .bytes();

    assertStored(
        http.send("POST", "/uploads/m.eml", mail, "Content-Type", MIXED).is(200).json(),
        mail,
        ".eml");
  }

  @Test
  void filesNestedInOneFieldAreEachStored() {
    byte[] second = Bytes.fresh(Bytes.PART + 1);
    byte[] nested =
        join(
            "--in\r\nContent-Disposition: attachment; filename=\"a.bin\"\r\n\r\n",
            CONTENT,
            "\r\n--in\r\nContent-Disposition: file; filename=\"b.dat\"\r\n\r\n",
            second,
            "\r\n--in--");
    for (String field : List.of("upload", "files")) {
      Form form =
          new Form()
              .part(
                  "Content-Disposition: form-data; name="
                      + field
                      + "\r\nContent-Type: multipart/mixed; boundary=in",
                  nested)
              .file("more", "c.txt", new byte[1]);

      JsonNode files = http.post("/uploads", form).is(200).json().get("files");

      assertThat(files).hasSize(3);
      assertStored(files.get(0), CONTENT, ".bin");
      assertStored(files.get(1), second, ".dat");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Content-Disposition: form-data; name=doc\r\nContent-Type: application/pdf",
        "Content-Disposition: form-data; name=doc",
        "Content-Disposition: form-data; name=doc\r\nContent-Type: text/plain; name=a",
        "Content-Disposition: form-data; name=\"doc\" filename=\"a\"",
        "Content-Disposition: form-data; name=doc; filename*0=a; filename*1=b",
        "Content-Type: text/plain"
      })
  void noPartThatHoldsAFileIsSkipped(String headers) {
    byte[] binary = join(new byte[1], CONTENT);
    Form form =
        new Form()
            .file("first", "first.txt", new byte[1])
            .part(
                "Content-Disposition: form-data; name=meta\r\nContent-Type: application/json",
                Bytes.utf8("{}"))
            .part(headers, binary);

    JsonNode files = http.post("/uploads", form).is(200).json().get("files");

    assertThat(files).hasSize(2);
    assertStored(files.get(1), binary, "");
  }

  @Test
  void aPartOutsideTheBoundariesIsNotLost() {
    byte[] twoFiles = new Form().file("f", "a", CONTENT).file("f", "b", CONTENT).bytes();
    byte[] closingInside =
        new Form().file("f", "a", join("half\r\n--" + Form.BOUNDARY + "--\r\nrest")).bytes();
    for (byte[] body : List.of(join("\uFEFF", twoFiles), join(form(), form()), closingInside)) {
      http.send("POST", "/uploads", body, "Content-Type", Form.TYPE).problem(400, "bad-form");
    }

    assertThat(store.keys()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "filename=\"5\" disk.txt\" | 5\" disk.txt",
        "filename=\"say \"a\"; then b.txt\"; size=3 | say \"a\"; then b.txt",
        "filename=a;b.txt | a;b.txt",
        "filename=a;b.txt; size=3 | a;b.txt",
        "filename=\"a;x=1.txt\" | a;x=1.txt",
        "filename*0*=utf-8''%C3%A9; filename*1=\"100%.\"; filename*2*=txt | é100%.txt"
      })
  void noFilenameIsCutShort(String parameter, String filename) {
    Form form = new Form().part("Content-Disposition: form-data; name=f; " + parameter, CONTENT);

    assertThat(http.post("/uploads", form).is(200).get("filename")).isEqualTo(filename);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "qqpartindex=0&qqtotalparts=3",
        "_chunkNumber=0&_totalSize=3000",
        "index=0&total_chunks=3",
        "chunk-index=1&total-chunk=2",
        "chunkIndex=0",
        "name=a&offset=0&total=3000",
        "partNumber=1&uploadId=x",
        "metadata={\"chunkIndex\":0}",
        "comp=block"
      })
  void aPieceInAnotherProtocolIsRefusedByItsFields(String fields) {
    Form form = new Form().file("file", "a.bin", CONTENT);
    Stream.of(fields.split("&", -1))
        .map(pair -> pair.split("=", 2))
        .forEach(pair -> form.field(pair[0], pair[1]));
    String query = "?" + fields.replace("{", "%7B").replace("}", "%7D").replace("\"", "%22");

    for (Answer answer :
        List.of(
            http.post("/uploads", form),
            http.post("/upload", form),
            http.put("/files/a" + query, CONTENT))) {
      assertThat(answer.problem(400, "bad-parameter")).contains("only a chunk", "/tus");
    }
    http.get("/uploads" + query).is(204);
    http.get("/files" + query).is(204);
    assertThat(store.keys()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "Content-Range, bytes 0-999/3000", "Content-Range, bytes 0-2999/3000",
        "X-Content-Range, bytes 1000-1999/3000", "Upload-Offset, 0",
    "Tus-Resumable, 1.0.0", "Upload-Complete, ?0", "X-Goog-Upload-Command, upload",
        "X-Chunk-Index, 2",
    "Content-Encoding, aws-chunked", "x-amz-copy-source, /a/b", "Content-Transfer-Encoding, base64"
  })
  void aPieceOrWrappingIsRefusedByItsHeader(String header, String value) {
    http.send("POST", "/uploads", form(), "Content-Type", Form.TYPE, header, value)
        .problem(400, "bad-parameter");
    http.put("/uploads", CONTENT, header, value).problem(400, "bad-parameter");

    assertThat(store.keys()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"Upload-Complete, ?1", "Upload-Incomplete, ?0"})
  void aWholeFileFromIosIsNotTakenForAPiece(String header, String value) {
    assertStored(
        http.put("/uploads", CONTENT, header, value, "Upload-Length", "1000").is(200).json(),
        CONTENT,
        "");
  }

  @Test
  void anOrdinaryFormIsNotTakenForAPiece() {
    Form form =
        new Form()
            .field("partNumber", 7)
            .field("chunk_size", 500)
            .field("max_chunks", 9)
            .field("offset", 3)
            .field("name", "x".repeat(10_000))
            .field("qqpartindex", 0)
            .field("qqtotalparts", 1)
            .file("file", "a.bin", CONTENT);

    Answer answer =
        http.send(
            "POST",
            "/uploads",
            form.bytes(),
            "Content-Type",
            Form.TYPE,
            "Content-Range",
            "bytes 0-999/1000");

    assertStored(answer.is(200).json(), CONTENT, ".bin");
  }

  @ParameterizedTest
  @CsvSource({
    "gzip, application/gzip",
    "'gzip, ZSTD', application/zstd",
    "identity, application/json",
    "UTF-8, application/json"
  })
  void codedBytesAreLabelledAsWhatTheyAre(String coding, String type) {
    Answer answer =
        http.put(
            "/uploads/a.json",
            CONTENT,
            "Content-Type",
            "application/json",
            "Content-Encoding",
            coding);

    assertStored(answer.is(200).json(), CONTENT, ".json");
    assertThat(http.get(answer.get("url")).header("Content-Type")).isEqualTo(type);
  }
}
