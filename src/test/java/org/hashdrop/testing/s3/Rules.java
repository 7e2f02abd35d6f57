package org.hashdrop.testing.s3;

import java.time.Duration;
import java.util.function.Consumer;

/** The limits and habits of a store. Immutable: each {@code with} method returns a changed copy. */
public final class Rules implements Cloneable {
  /** What a store does with If-Match and If-None-Match on a write. */
  public enum Conditions {
    HONOURED,
    HONOURED_ON_PUT_ONLY,
    IGNORED,
    REFUSED
  }

  long minPart = 5L << 20;
  long maxPart = 5L << 30;
  int maxParts = 10_000;
  long maxSinglePut = 5L << 30;
  long maxSingleCopy = 5L << 30;
  int maxKeyBytes = 1024;
  int maxKeySegmentBytes = Integer.MAX_VALUE;
  int maxMetadataBytes = 2048;
  int pageSize = 1000;
  Duration idleCut = Duration.ofSeconds(20);
  Conditions conditions = Conditions.HONOURED;
  boolean equalParts = false;
  boolean partCopy = true;
  boolean deleteObjects = true;
  boolean uploadsListedByPrefix = true;
  boolean trailingChecksums = true;
  boolean checksumHeaders = true;
  boolean partChecksums = true;
  boolean undeclaredChecksums = true;
  boolean signedHash = true;
  boolean contentMd5 = true;

  boolean objectsShareParts = false;
  boolean expiresPresigned = true;
  boolean deleteMarkers = false;

  private Rules() {}

  public static Rules aws() {
    return new Rules();
  }

  public static Rules r2() {
    return aws().withEqualParts(true);
  }

  public static Rules scaleway() {
    return aws().withMaxParts(1000);
  }

  public static Rules google() {
    return aws().withPartCopy(false).withDeleteObjects(false).withConditions(Conditions.IGNORED);
  }

  public static Rules backblaze() {
    return aws().withConditions(Conditions.REFUSED);
  }

  public static Rules minio() {
    return aws().withUploadsListedByPrefix(false).withMaxKeySegmentBytes(255);
  }

  public static Rules ceph() {
    return aws()
        .withTrailingChecksums(false)
        .withChecksumHeaders(false)
        .withConditions(Conditions.HONOURED_ON_PUT_ONLY);
  }

  /** An object stays made of its upload's parts, which an abort deletes. */
  public static Rules swift() {
    return aws().withMaxParts(1000).with(rules -> rules.objectsShareParts = true);
  }

  public Rules withMinPart(long bytes) {
    return with(rules -> rules.minPart = bytes);
  }

  public Rules withMaxPart(long bytes) {
    return with(rules -> rules.maxPart = bytes);
  }

  public Rules withMaxParts(int count) {
    return with(rules -> rules.maxParts = count);
  }

  public Rules withMaxSinglePut(long bytes) {
    return with(rules -> rules.maxSinglePut = bytes);
  }

  public Rules withMaxSingleCopy(long bytes) {
    return with(rules -> rules.maxSingleCopy = bytes);
  }

  public Rules withMaxKeyBytes(int bytes) {
    return with(rules -> rules.maxKeyBytes = bytes);
  }

  public Rules withMaxKeySegmentBytes(int bytes) {
    return with(rules -> rules.maxKeySegmentBytes = bytes);
  }

  public Rules withMaxMetadataBytes(int bytes) {
    return with(rules -> rules.maxMetadataBytes = bytes);
  }

  /** The most entries in one page of any listing. */
  public Rules withPageSize(int entries) {
    return with(rules -> rules.pageSize = entries);
  }

  /** How long a request's body may stall. */
  public Rules withIdleCut(Duration idle) {
    return with(rules -> rules.idleCut = idle);
  }

  public Rules withConditions(Conditions handling) {
    return with(rules -> rules.conditions = handling);
  }

  /** Whether all parts but the last must be the same size, and the last no larger. */
  public Rules withEqualParts(boolean required) {
    return with(rules -> rules.equalParts = required);
  }

  public Rules withPartCopy(boolean offered) {
    return with(rules -> rules.partCopy = offered);
  }

  public Rules withDeleteObjects(boolean offered) {
    return with(rules -> rules.deleteObjects = offered);
  }

  /** If false, a prefix finds only the open uploads of exactly that key. */
  public Rules withUploadsListedByPrefix(boolean offered) {
    return with(rules -> rules.uploadsListedByPrefix = offered);
  }

  public Rules withTrailingChecksums(boolean accepted) {
    return with(rules -> rules.trailingChecksums = accepted);
  }

  /** If false, x-amz-checksum-* is ignored, and so does not count as an integrity check. */
  public Rules withChecksumHeaders(boolean checked) {
    return with(rules -> rules.checksumHeaders = checked);
  }

  /** Checks x-amz-checksum-* on whole objects only. */
  public Rules ignoringChecksumsOfParts() {
    return with(rules -> rules.partChecksums = false);
  }

  /** Refuses a part with a checksum that its upload did not declare, as AWS has done. */
  public Rules refusingUndeclaredChecksums() {
    return with(rules -> rules.undeclaredChecksums = false);
  }

  public Rules ignoringSignedHash() {
    return with(rules -> rules.signedHash = false);
  }

  public Rules ignoringMd5() {
    return with(rules -> rules.contentMd5 = false);
  }

  public Rules withPresignedExpiry(boolean honoured) {
    return with(rules -> rules.expiresPresigned = honoured);
  }

  /** Answers a DELETE as a bucket with versioning does. */
  public Rules withDeleteMarkers() {
    return with(rules -> rules.deleteMarkers = true);
  }

  private Rules with(Consumer<Rules> change) {
    try {
      Rules copy = (Rules) super.clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new IllegalStateException(e);
    }
  }
}
