package org.hashdrop.download;

import java.io.InputStream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Contents;
import org.hashdrop.store.Contents.Content;
import org.hashdrop.store.StoreThreads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Finds stored content and opens it. The caller closes every stream. */
@Component
public final class ContentReader {
  private static final Logger log = LoggerFactory.getLogger(ContentReader.class);

  private final Bucket bucket;
  private final Contents contents;
  private final NameIndex names;
  private final BufferBudget budget;
  private final StoreThreads threads;

  ContentReader(
      Bucket bucket,
      Contents contents,
      NameIndex names,
      BufferBudget budget,
      StoreThreads threads) {
    this.bucket = bucket;
    this.contents = contents;
    this.names = names;
    this.budget = budget;
    this.threads = threads;
  }

  /** Returns the content under {@code key}. Any text other than a stored key is "not found". */
  public Content byKey(String key) {
    return ContentKey.parse(key)
        .flatMap(contents::find)
        .orElseThrow(
            () ->
                Problem.NOT_FOUND.because(
                    "No content is stored under that key. Use the url from a receipt."));
  }

  public Version newestVersion(FileName name) {
    return names.newest(name).orElseThrow(() -> noSuchName(name));
  }

  private static ProblemException noSuchName(FileName name) {
    return Problem.NOT_FOUND.because("No file is called " + Json.quote(name.text()) + ".");
  }

  /** The content of the name's newest version, with that version's type. */
  @Internal
  public Content byName(FileName name) {
    return withOwnType(names.newestWithType(name).orElseThrow(() -> noSuchName(name)));
  }

  /** Like {@link #byName(FileName)}, but for the version that has this hash. */
  @Internal
  public Content byName(FileName name, Sha256 sha256) {
    return withOwnType(
        names
            .newestWithType(name, sha256)
            .orElseThrow(
                () ->
                    Problem.NOT_FOUND.because(
                        "No version of " + Json.quote(name.text()) + " has that sha256.")));
  }

  private Content withOwnType(NameIndex.Typed typed) {
    Content content = byVersion(typed.version());
    return typed.contentType() == null ? content : content.withType(typed.contentType());
  }

  public Content byVersion(Version version) {
    return contents
        .find(version.key())
        .orElseThrow(
            () ->
                Problem.GONE.because(
                    "The content of " + Json.quote(version.name().text()) + " was deleted."));
  }

  /**
   * Opens the bytes from {@code start} up to {@code end}. A read of the whole content is verified.
   */
  public InputStream open(Content content, long start, long end) {
    InputStream bytes = openObject(content.key().toString(), start, end);
    return start == 0 && end == content.size()
        ? new VerifyingStream(bytes, content, () -> markDamaged(content.key()))
        : bytes;
  }

  /** Opens a range of any object, without verifying it. */
  public InputStream openObject(String key, long start, long end) {
    return new ReadAheadStream(bucket, budget, threads, key, start, end);
  }

  private void markDamaged(ContentKey key) {
    try {
      contents.suspect(key);
    } catch (ProblemException e) {
      log.warn("{} could not be marked as damaged. {}", key, e.forLog());
    }
  }
}
