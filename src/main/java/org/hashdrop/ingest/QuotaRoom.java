package org.hashdrop.ingest;

import java.util.Optional;
import org.hashdrop.content.ProblemException;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.quota.Quotas;
import org.hashdrop.quota.Reservation;
import org.springframework.stereotype.Component;

/**
 * Reserves room in the inbox's quota for each file: first for its declared length, then as its
 * bytes are read, and finally in the {@link Gate}.
 */
@Component
final class QuotaRoom {
  private final Quotas quotas;
  private final NameIndex names;

  QuotaRoom(Quotas quotas, NameIndex names) {
    this.quotas = quotas;
    this.names = names;
  }

  /**
   * Reserves room for the bytes declared or read so far. Fragments are skipped because their whole
   * file has a claim. Retries and moves are skipped because only the gate can tell whether they add
   * anything.
   */
  void reserve(Upload upload, long bytes) {
    if (!upload.isFragment() && !upload.mayRepeatVersion() && !upload.isMove()) {
      roomOf(upload).ifPresent(room -> room.growTo(bytes));
    }
  }

  void reserveAll(Upload upload) {
    try {
      roomOf(upload).ifPresent(room -> room.growTo(upload.size()));
    } catch (ProblemException full) {
      boolean addsNothing =
          upload.isMove()
              || upload.matchesEarlierVersion()
              || (upload.hasStableId() && upload.version().filter(names::has).isPresent());
      if (!addsNothing) {
        throw full;
      }
    }
  }

  private Optional<Reservation> roomOf(Upload upload) {
    if (upload.room() == null) {
      quotas
          .reserve(upload.terms().provenance().inbox(), upload.claims())
          .ifPresent(upload::reserved);
    }
    return Optional.ofNullable(upload.room());
  }

  /** Runs {@code write}, which records the upload's version. */
  void record(Upload upload, Version version, Runnable write) {
    roomOf(upload)
        .ifPresentOrElse(
            room -> room.record(version, write), () -> quotas.recordExempt(version, write));
  }
}
