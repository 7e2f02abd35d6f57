package org.hashdrop.resumable.tus;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.function.ToLongFunction;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sizes;
import org.hashdrop.ingest.Admission;
import org.hashdrop.quota.Quotas;
import org.hashdrop.quota.Reservation;
import org.hashdrop.resumable.TusBody;
import org.hashdrop.resumable.TusRequest;
import org.hashdrop.store.Workspace;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Counts a tus upload against its inbox's quota, from its creation until the file is stored. */
@Internal
@Component
public final class TusQuota {
  private final Quotas quotas;

  private final Admission admission;

  TusQuota(Quotas quotas, Admission admission) {
    this.quotas = quotas;
    this.admission = admission;
  }

  private @Nullable String inboxOf(TusRequest request) {
    return admission.inboxOf(request.toUpload());
  }

  /** Claims room for the whole upload, or nothing while its length is deferred. */
  public void claim(TusRequest request, Workspace workspace, long length) {
    quotas.claim(inboxOf(request), workspace, length);
  }

  public void unclaim(TusState state) {
    unclaim(state.info().request(), state.workspace());
  }

  public void unclaim(TusRequest request, Workspace workspace) {
    quotas.unclaim(inboxOf(request), workspace);
  }

  public boolean appliesTo(TusRequest request) {
    return quotas.hasQuota(inboxOf(request));
  }

  /**
   * Runs a PATCH and returns the new offset. If the upload was created with a deferred length, the
   * PATCH must claim its own room in the quota.
   */
  public long within(TusState state, TusBody body, ToLongFunction<TusBody> patch) {
    TusRequest request = state.info().request();
    if (state.info().length() != Sizes.UNKNOWN) {
      return patch.applyAsLong(body);
    }
    if (state.length() != Sizes.UNKNOWN || body.size() != Sizes.UNKNOWN) {
      claim(request, state.workspace(), Math.max(state.length(), state.offset() + body.size()));
      return patch.applyAsLong(body);
    }
    Reservation room = quotas.reserve(inboxOf(request), List.of(state.workspace())).orElse(null);
    if (room == null) {
      return patch.applyAsLong(body);
    }
    MeteredBytes bytes = new MeteredBytes(body.bytes(), room, state.offset());
    try (room) {
      try {
        return patch.applyAsLong(
            new TusBody(
                body.offset(),
                body.uploadLength(),
                bytes,
                body.size(),
                body.checksum(),
                body.cutOff()));
      } finally {
        quotas.claimArrived(inboxOf(request), state.workspace(), bytes.reached);
      }
    }
  }

  private static final class MeteredBytes extends BulkInputStream {
    private final InputStream source;
    private final Reservation room;
    long reached;

    MeteredBytes(InputStream source, Reservation room, long offset) {
      this.source = source;
      this.room = room;
      reached = offset;
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
      int count = source.read(into, offset, length);
      if (count > 0) {
        room.growTo(reached + count);
        reached += count;
      }
      return count;
    }
  }
}
