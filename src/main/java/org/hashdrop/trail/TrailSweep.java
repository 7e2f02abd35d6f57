package org.hashdrop.trail;

import com.google.common.collect.Streams;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Pages;
import org.hashdrop.store.StoredObject;
import org.hashdrop.store.Workspace;
import org.springframework.stereotype.Component;

/** The step of routes/sweep.yaml that removes what is older than UPLOAD_ACTIVITY_KEEP. */
@Component("sweepActivity")
final class TrailSweep implements Processor {
  private final Trail trail;
  private final DailyCounts days;
  private final Bucket bucket;

  TrailSweep(Trail trail, DailyCounts days, Bucket bucket) {
    this.trail = trail;
    this.days = days;
    this.bucket = bucket;
  }

  @Override
  public void process(Exchange exchange) {
    if (!trail.isOn()) {
      return;
    }
    Instant start = trail.start();
    long countdown = BatchKey.countdownAt(start);
    delete(
        Streams.stream(BatchKey.ALL.between(bucket, countdown + 1, BatchKey.MOST_COUNTDOWN, false))
            .flatMap(key -> BatchKey.parse(key).stream())
            .map(BatchKey::toString));
    bucket
        .folders(Index.ROOT)
        .map(topic -> new Index(topic).slots())
        .forEach(
            slots ->
                delete(
                    Streams.stream(
                            slots.between(
                                bucket,
                                countdown / Index.SLOT + 1,
                                BatchKey.MOST_COUNTDOWN / Index.SLOT,
                                false))
                        .filter(slot -> slot.rest().isEmpty())
                        .map(slot -> slots.key(slot.number()))));
    String firstDay = DailyCounts.ROOT + LocalDate.ofInstant(start, ZoneOffset.UTC);
    delete(
        bucket
            .list(DailyCounts.ROOT)
            .map(StoredObject::key)
            .filter(
                key ->
                    key.matches(DailyCounts.ROOT + "\\d{4}-\\d\\d-\\d\\d")
                        && key.compareTo(firstDay) < 0));
    delete(
        bucket
            .list(Trail.NOTED)
            .filter(note -> note.modified().isBefore(start))
            .map(StoredObject::key)
            .filter(key -> Workspace.isId(key.substring(Trail.NOTED.length()))));
    // Count now, so that the web page never has to read more than one sweep interval of entries.
    var unused = days.of(Set.of());
  }

  private void delete(Stream<String> keys) {
    Pages.inBatches(keys, 1000, bucket::deleteAll);
  }
}
