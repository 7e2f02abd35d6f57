package org.hashdrop.store.embedded;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.util.concurrent.UncheckedExecutionException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import software.amazon.awssdk.services.s3.model.MultipartUpload;

/** Finds multipart uploads by id. */
final class OpenUploads {
  /**
   * With soft values, all threads share one object per upload, and the JVM can free an idle one.
   */
  private final Cache<String, OpenUpload> loaded = CacheBuilder.newBuilder().softValues().build();

  private final Volume volume;

  OpenUploads(Volume volume) {
    this.volume = volume;
  }

  interface Step<T> {
    T run(OpenUpload upload) throws IOException;
  }

  String create(String key, Metadata metadata) throws IOException {
    KeyPaths.checkLength(key);
    String id = OpenUpload.newId();
    OpenUpload.create(volume, id, key, metadata);
    return id;
  }

  <T> T with(String id, String key, Step<T> step) throws IOException {
    OpenUpload upload = find(id);
    if (!upload.key().equals(key)) {
      throw S3Errors.noSuchUpload();
    }
    try {
      return step.run(upload);
    } catch (NoSuchFileException endedMeanwhile) {
      throw S3Errors.noSuchUpload();
    } finally {
      if (upload.hasEnded()) {
        loaded.invalidate(id);
      }
    }
  }

  List<MultipartUpload> list() throws IOException {
    List<MultipartUpload> uploads = new ArrayList<>();
    for (String id : volume.names(Layout.UPLOADS)) {
      if (OpenUpload.isId(id)) {
        OpenUpload.describe(volume, id)
            .ifPresent(
                upload ->
                    uploads.add(
                        MultipartUpload.builder()
                            .uploadId(id)
                            .key(upload.key())
                            .initiated(upload.initiated())
                            .build()));
      }
    }
    return uploads;
  }

  private OpenUpload find(String id) throws IOException {
    if (!OpenUpload.isId(id)) {
      throw S3Errors.noSuchUpload();
    }
    try {
      return loaded.get(id, () -> OpenUpload.load(volume, id));
    } catch (ExecutionException | UncheckedExecutionException e) {
      Throwable cause = requireNonNull(e.getCause());
      Throwables.throwIfUnchecked(cause);
      throw (IOException) cause;
    }
  }
}
