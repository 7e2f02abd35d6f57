package org.hashdrop.store;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.SetupException;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.settings.SetupCheck;
import org.hashdrop.store.client.StoreFailures;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;
import software.amazon.awssdk.awscore.exception.AwsServiceException;

/** Tries each kind of call that the service makes, in a workspace of its own. */
@Component
@Lazy
@Order(1)
final class BucketCheck implements SetupCheck {
  private final StoreSetup setup;
  private final Bucket bucket;
  private final Multiparts multiparts;
  private final Copier copier;
  private final ChecksumTrial checksums;
  private final BufferBudget budget;

  BucketCheck(
      StoreSetup setup,
      Bucket bucket,
      Multiparts multiparts,
      Copier copier,
      ChecksumTrial checksums,
      BufferBudget budget) {
    this.setup = setup;
    this.bucket = bucket;
    this.multiparts = multiparts;
    this.copier = copier;
    this.checksums = checksums;
    this.budget = budget;
  }

  @Override
  public void check(Report report) {
    Workspace workspace = Workspace.forStaging();
    String record = workspace.key("record");
    List<String> ordered =
        ListingOrder.SHUFFLED.stream().map(name -> workspace.key("order/" + name)).toList();
    if (!report.attempt("store: reach " + bucket.description(), this::reach)) {
      return;
    }
    if (!report.attempt(
        "store: write", () -> allowed("s3:PutObject", () -> bucket.putRecord(record, workspace)))) {
      return;
    }
    report.attempt(
        "store: read",
        () ->
            allowed(
                "s3:GetObject",
                () ->
                    SetupException.require(
                        bucket.readRecord(record, Workspace.class).isPresent(),
                        "A new object is not readable immediately; use a store with strong consistency.")));
    checksums.report(report);
    report.attempt(
        "store: multipart",
        () ->
            allowed(
                "s3:AbortMultipartUpload, s3:ListMultipartUploadParts and s3:ListBucketMultipartUploads",
                () -> multipart(workspace)));
    report.attempt(
        "store: copy",
        () -> allowed("s3:GetObject and s3:PutObject", () -> copy(record, workspace.key("copy"))));
    List<String> listed = new ArrayList<>();
    report.attempt(
        "store: immediate listing",
        () -> {
          ordered.forEach(bucket::touch);
          bucket.list(workspace.key("order/")).map(StoredObject::key).forEach(listed::add);
          SetupException.require(
              listed.containsAll(ordered),
              "New objects are not listed immediately, so names and chunks could be missed; use a store with strong consistency.");
        });
    report.attempt(
        "store: ordered listing",
        () ->
            SetupException.require(
                listed.equals(listed.stream().sorted().toList()),
                "Keys are not listed in order; use a general purpose bucket."));
    List<String> all =
        Stream.concat(
                ordered.stream(), Stream.of(record, workspace.key("copy"), workspace.dataKey()))
            .toList();
    report.attempt(
        "store: delete",
        () ->
            allowed(
                "s3:DeleteObject, and remove " + workspace.prefix(),
                () -> {
                  bucket.deleteAll(all);
                  SetupException.require(
                      bucket.head(record).isEmpty(),
                      "A deleted object is still there; check the bucket's Object Lock.");
                }));
  }

  private void reach() {
    setup
        .outage()
        .ifPresent(
            outage -> {
              throw new SetupException(
                  "The store does not respond ["
                      + outage
                      + "]; check UPLOAD_BUCKET_ENDPOINT, the network and any proxy. If the cause names a source of credentials, check that instead.");
            });
  }

  private static void allowed(String rights, Runnable calls) {
    try {
      calls.run();
    } catch (ProblemException e) {
      if (e.getCause() instanceof AwsServiceException refusal && refusal.statusCode() == 403) {
        throw new SetupException(
            "The store denied access (%s); allow %s."
                .formatted(StoreFailures.diagnose(refusal).cause(), rights),
            e);
      }
      throw e;
    }
  }

  private void multipart(Workspace workspace) {
    multiparts.begin(workspace.dataKey(), ContentTypes.BINARY).abort();
    Multipart upload = multiparts.begin(workspace.dataKey(), ContentTypes.BINARY);
    try {
      List<Multipart.Part> parts =
          List.of(send(upload, 1, (int) PartPlan.LEAST_PART), send(upload, 2, 1));
      SetupException.require(
          upload.parts().orElse(List.of()).size() == parts.size(),
          "The store does not list an upload's parts, which tus needs.");
      SetupException.require(
          multiparts.list(workspace.dataKey()).findAny().isPresent(),
          "The store does not list open uploads, so the sweep cannot remove them.");
      upload.complete(parts);
      requireSize(workspace.dataKey(), PartPlan.LEAST_PART + 1);
    } catch (RuntimeException e) {
      upload.abortAfter(e);
      throw e;
    }
  }

  private Multipart.Part send(Multipart upload, int number, int size) {
    try (PartBuffer part = budget.reserve(size)) {
      part.fill(new ByteArrayInputStream(new byte[size]));
      return upload.send(number, part);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void copy(String source, String target) {
    long size = bucket.head(source).map(StoredObject::size).orElse(0L);
    copier.copy(source, target, size, ContentTypes.BINARY);
    requireSize(target, size);
  }

  private void requireSize(String key, long size) {
    SetupException.require(
        bucket.head(key).filter(made -> made.size() == size).isPresent(),
        "The store reported success, but does not have the whole object.");
  }
}
