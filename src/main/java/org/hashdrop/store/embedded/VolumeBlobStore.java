package org.hashdrop.store.embedded;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import org.apache.camel.util.function.ThrowingSupplier;
import org.gaul.s3proxy.blobstore.BlobStore;
import org.gaul.s3proxy.blobstore.SdkResponses;
import org.gaul.s3proxy.blobstore.domain.MultipartUpload;
import org.hashdrop.content.SetupException;
import org.hashdrop.store.embedded.ObjectFiles.Head;
import org.hashdrop.store.embedded.ObjectFiles.Slice;
import org.hashdrop.store.embedded.Volume.Stat;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.http.AbortableInputStream;
import software.amazon.awssdk.services.s3.model.BucketCannedACL;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.CopyObjectRequest;
import software.amazon.awssdk.services.s3.model.CopyObjectResponse;
import software.amazon.awssdk.services.s3.model.CreateBucketRequest;
import software.amazon.awssdk.services.s3.model.CreateBucketResponse;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.DeleteObjectRequest;
import software.amazon.awssdk.services.s3.model.DeleteObjectResponse;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadBucketRequest;
import software.amazon.awssdk.services.s3.model.HeadBucketResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectRequest;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ListBucketsResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.MetadataDirective;
import software.amazon.awssdk.services.s3.model.ObjectCannedACL;
import software.amazon.awssdk.services.s3.model.Part;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import software.amazon.awssdk.services.s3.model.PutObjectResponse;
import software.amazon.awssdk.services.s3.model.UploadPartCopyRequest;
import software.amazon.awssdk.services.s3.model.UploadPartCopyResponse;
import software.amazon.awssdk.services.s3.model.UploadPartRequest;
import software.amazon.awssdk.services.s3.model.UploadPartResponse;

/**
 * One bucket on a {@link Volume}, behind S3Proxy, which does the protocol, signatures and
 * checksums.
 *
 * <p>S3Proxy's own directory provider is not used. It writes a staged upload three times (measured
 * at 11 s a GiB), needs extended attributes, never syncs, reads a whole directory into memory for
 * each page of a listing, and depends on the locale for keys that are not ASCII.
 */
final class VolumeBlobStore implements BlobStore {
  private final Volume volume;
  private final Layout layout;
  private final ListingWindows windows;
  private final ObjectFiles objects;
  private final OpenUploads uploads;

  VolumeBlobStore(Volume volume, Layout layout) {
    this.volume = volume;
    this.layout = layout;
    windows = new ListingWindows(volume);
    objects = new ObjectFiles(volume, windows::added);
    uploads = new OpenUploads(volume);
  }

  @Override
  public HeadBucketResponse headBucket(HeadBucketRequest request) {
    return in(
        request.bucket(),
        () -> {
          layout.checkPresent();
          return HeadBucketResponse.builder().build();
        });
  }

  @Override
  public ListObjectsV2Response list(ListObjectsV2Request request) {
    return in(request.bucket(), new ListingPage(volume, windows, request)::read);
  }

  @Override
  public ListBucketsResponse list() {
    return ListBucketsResponse.builder()
        .buckets(SdkResponses.bucket(EmbeddedStore.BUCKET, null))
        .build();
  }

  @Override
  public PutObjectResponse putBlob(PutObjectRequest request, InputStream payload) {
    long length = request.contentLength();
    Metadata metadata = Metadata.of(request.contentType(), request.metadata());
    try (var body = new CheckedBody(payload, length, request.contentMD5())) {
      Stat stat = in(request.bucket(), () -> objects.put(request.key(), metadata, body, length));
      return SdkResponses.putResponse(ObjectFiles.eTag(stat));
    }
  }

  @Override
  public HeadObjectResponse blobMetadata(HeadObjectRequest request) {
    return SdkResponses.toHead(
        describe(in(request.bucket(), () -> objects.head(request.key()))).build());
  }

  @Override
  public ResponseInputStream<GetObjectResponse> getBlob(GetObjectRequest request) {
    Slice slice =
        in(request.bucket(), () -> objects.open(request.key(), request.range(), request.ifMatch()));
    var response = describe(slice.head()).contentLength(slice.range().length());
    if (request.range() != null) {
      response.contentRange(slice.range().contentRange(slice.head().stat().size()));
    }
    // Zero spares the timer thread that the SDK would start to watch for a first read.
    return new ResponseInputStream<>(
        response.build(), AbortableInputStream.create(slice.bytes()), Duration.ZERO);
  }

  private static GetObjectResponse.Builder describe(Head head) {
    return GetObjectResponse.builder()
        .contentLength(head.stat().size())
        .lastModified(head.stat().modified())
        .eTag(ObjectFiles.eTag(head.stat()))
        .contentType(head.metadata().contentType())
        .metadata(head.metadata().user());
  }

  @Override
  public CopyObjectResponse copyBlob(CopyObjectRequest request) {
    checkBucket(request.sourceBucket());
    Metadata metadata =
        request.metadataDirective() == MetadataDirective.REPLACE
            ? Metadata.of(request.contentType(), request.metadata())
            : null;
    Stat stat =
        in(
            request.destinationBucket(),
            () ->
                objects.copy(
                    request.sourceKey(),
                    request.copySourceIfMatch(),
                    request.destinationKey(),
                    metadata));
    return SdkResponses.copyResponse(ObjectFiles.eTag(stat), stat.modified());
  }

  @Override
  public DeleteObjectResponse removeBlob(DeleteObjectRequest request) {
    return in(
        request.bucket(),
        () -> {
          objects.delete(request.key());
          return DeleteObjectResponse.builder().build();
        });
  }

  @Override
  public MultipartUpload initiateMultipartUpload(CreateMultipartUploadRequest request) {
    Metadata metadata = Metadata.of(request.contentType(), request.metadata());
    return new MultipartUpload(
        in(request.bucket(), () -> uploads.create(request.key(), metadata)), request);
  }

  @Override
  public UploadPartResponse uploadMultipartPart(
      MultipartUpload id, UploadPartRequest request, InputStream payload) {
    long length = request.contentLength();
    try (var body = new CheckedBody(payload, length, request.contentMD5())) {
      return SdkResponses.uploadedPart(
          on(id, upload -> upload.putPart(request.partNumber(), body, length)).eTag());
    }
  }

  @Override
  public boolean supportsCopyMultipartPart() {
    return true;
  }

  @Override
  public UploadPartCopyResponse copyMultipartPart(
      MultipartUpload id, UploadPartCopyRequest request) {
    checkBucket(request.sourceBucket());
    StoredPart part =
        on(
            id,
            upload -> {
              try (Slice source =
                  objects.open(
                      request.sourceKey(),
                      request.copySourceRange(),
                      request.copySourceIfMatch())) {
                return upload.putPart(
                    request.partNumber(), source.bytes(), source.range().length());
              }
            });
    return SdkResponses.copiedPart(part.eTag(), part.modified(), null);
  }

  @Override
  public List<Part> listMultipartUpload(MultipartUpload id) {
    return on(id, OpenUpload::parts).stream().map(StoredPart::describe).toList();
  }

  @Override
  public List<software.amazon.awssdk.services.s3.model.MultipartUpload> listMultipartUploads(
      String bucket) {
    return in(bucket, uploads::list);
  }

  @Override
  public CompleteMultipartUploadResponse completeMultipartUpload(
      MultipartUpload id, CompleteMultipartUploadRequest request) {
    Stat stat = on(id, upload -> upload.complete(request.multipartUpload().parts(), objects));
    return SdkResponses.completeResponse(ObjectFiles.eTag(stat));
  }

  @Override
  public void abortMultipartUpload(MultipartUpload id) {
    on(
        id,
        upload -> {
          upload.abort();
          return upload;
        });
  }

  /**
   * The store has no versions, but claims to support them. Otherwise S3Proxy responds with 200
   * before it completes an upload, and turns every failure into InternalError, which would hide a
   * full disk.
   */
  @Override
  public boolean supportsVersioning() {
    return true;
  }

  @Override
  public long getMinimumMultipartPartSize() {
    return 5 << 20;
  }

  @Override
  public BucketCannedACL getContainerAccess(String bucket) {
    return BucketCannedACL.PRIVATE;
  }

  @Override
  public ObjectCannedACL getBlobAccess(String bucket, String key) {
    return ObjectCannedACL.PRIVATE;
  }

  @Override
  public CreateBucketResponse createContainer(CreateBucketRequest request) {
    throw S3Errors.notImplemented();
  }

  @Override
  public void deleteBucket(String bucket) {
    throw S3Errors.notImplemented();
  }

  @Override
  public void setContainerAccess(String bucket, BucketCannedACL access) {
    throw S3Errors.notImplemented();
  }

  @Override
  public void setBlobAccess(String bucket, String key, ObjectCannedACL access) {
    throw S3Errors.notImplemented();
  }

  private <T> T on(MultipartUpload id, OpenUploads.Step<T> step) {
    return in(id.containerName(), () -> uploads.with(id.id(), id.blobName(), step));
  }

  private <T> T in(String bucket, ThrowingSupplier<T, IOException> call) {
    checkBucket(bucket);
    try {
      layout.prepare();
      return call.get();
    } catch (IOException e) {
      throw S3Errors.of(e);
    } catch (SetupException e) {
      throw S3Errors.of(new Volume.AwayException(String.valueOf(e.getMessage()), e));
    }
  }

  private static void checkBucket(String bucket) {
    if (!bucket.equals(EmbeddedStore.BUCKET)) {
      throw S3Errors.noSuchBucket();
    }
  }
}
