package org.hashdrop.retention;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.holds.FileHold;
import org.hashdrop.holds.Holds;
import org.hashdrop.holds.HoldsInForce;
import org.hashdrop.holds.KeepRules;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.quota.Quotas;
import org.hashdrop.store.Contents;
import org.hashdrop.store.StoreThreads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Deletes a name or a content key on request, with the holds that go with it. */
@Internal
@Component
public final class Erasure {
  private static final Logger log = LoggerFactory.getLogger(Erasure.class);

  private final NameIndex names;
  private final Contents contents;
  private final Holds holds;
  private final HoldsInForce inForce;
  private final KeepRules rules;
  private final Collector collector;
  private final Quotas quotas;
  private final StoreThreads threads;

  Erasure(
      NameIndex names,
      Contents contents,
      Holds holds,
      HoldsInForce inForce,
      KeepRules rules,
      Collector collector,
      Quotas quotas,
      StoreThreads threads) {
    this.names = names;
    this.contents = contents;
    this.holds = holds;
    this.inForce = inForce;
    this.rules = rules;
    this.collector = collector;
    this.quotas = quotas;
    this.threads = threads;
  }

  /**
   * Removes every version, and the content that nothing else needs. The caller cannot tell whether
   * the content was deleted.
   */
  public void deleteName(FileName name) {
    deleteVersions(name, any -> true);
  }

  /** Like {@link #deleteName}, but keeps any version that is newer than {@code last}. */
  public void deleteUpTo(Version last) {
    deleteVersions(last.name(), version -> version.objectKey().compareTo(last.objectKey()) >= 0);
  }

  private void deleteVersions(FileName name, Predicate<Version> unwanted) {
    names.oldestFirst(
        name,
        page -> {
          List<Version> versions = page.stream().filter(unwanted).toList();
          List<FileHold> ended =
              end(
                  inForce.isOn()
                      ? threads.map(versions, holds::of).stream().flatMap(List::stream).toList()
                      : List.of());
          versions.forEach(names::remove);
          quotas.noteFreed(name);
          collect(versions, ended);
        });
  }

  /**
   * Deletes the content even if files need it. Its names are kept, and the holds of its uploads
   * without a name are ended.
   */
  public void deleteContent(Contents.Content content) {
    inForce.noteFound(content);
    if (inForce.isOn()) {
      holds.protectUnheld(content);
      threads.forAll(
          holds.ofNamelessUploads(content.key()),
          listed -> listed.standing().ifPresent(holds::end));
    }
    contents.delete(content.key());
  }

  private List<FileHold> end(List<Holds.Listed> listed) {
    List<FileHold> ending = listed.stream().flatMap(each -> each.file().stream()).toList();
    threads.forEach(ending, holds::end);
    return ending;
  }

  /**
   * Collects the content of the ended holds. A failure is only logged: it is not the caller's
   * fault, and reporting it would reveal that nobody else has stored the content.
   */
  private void collect(List<Version> removed, List<FileHold> ended) {
    if (!rules.collects()) {
      return;
    }
    Map<ContentKey, List<FileHold>> byKey =
        ended.stream().collect(Collectors.groupingBy(FileHold::key));
    removed.stream()
        .map(Version::key)
        .distinct()
        .filter(key -> !byKey.containsKey(key))
        .forEach(Collector::warnNotErased);
    threads.forEach(
        List.copyOf(byKey.entrySet()),
        ofKey -> {
          try {
            collector.collect(ofKey.getKey(), ofKey.getValue());
          } catch (ProblemException e) {
            log.warn(
                "{} could not be garbage collected now. The sweep will retry. {}",
                ofKey.getKey(),
                e.forLog());
          }
        });
  }
}
