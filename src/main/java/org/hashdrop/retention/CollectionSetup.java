package org.hashdrop.retention;

import java.util.concurrent.atomic.AtomicBoolean;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.SetupException;
import org.hashdrop.holds.HoldsInForce;
import org.hashdrop.holds.KeepRules;
import org.hashdrop.settings.RetentionSettings;
import org.hashdrop.settings.SetupCheck;
import org.hashdrop.store.DeadlineDeletes;
import org.hashdrop.store.StoreProbe;
import org.hashdrop.store.StoreSettings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.DependsOn;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/**
 * Verifies that the store supports safe garbage collection, at startup or else before the first
 * deletion.
 */
@Component
@Order(2)
@DependsOn("storeSetup")
final class CollectionSetup implements SetupCheck {
  private static final Logger log = LoggerFactory.getLogger(CollectionSetup.class);
  private static final String VERSIONED =
      "The bucket has versioning, so deleted and expired files stay in it as old versions. To erase them, add a lifecycle rule that expires noncurrent versions.";

  private final DeadlineDeletes deletes;
  private final KeepRules rules;
  private volatile boolean tried;

  CollectionSetup(
      DeadlineDeletes deletes,
      KeepRules rules,
      HoldsInForce inForce,
      StoreProbe probe,
      StoreSettings store,
      RetentionSettings settings,
      @Value("${hashdrop.serving}") boolean serving) {
    this.deletes = deletes;
    this.rules = rules;
    SetupException.require(
        !rules.collects()
            || store.isEmbedded()
            || store.provider() != StoreSettings.Provider.SWIFT
            || settings.collectTrustListings(),
        "Swift's listings can lag, and then garbage collection could delete a file that is still needed. Set UPLOAD_COLLECT_TRUST_LISTINGS=true if your listings never lag, or unset UPLOAD_COLLECT, UPLOAD_KEEP and every inbox's keep setting.");

    if (serving && rules.collects() && probe.hasEverAnswered()) {
      try {
        tryOnce();
        inForce.turnOnIfSet();
      } catch (ProblemException e) {
        log.warn(
            "The store cannot be tested for garbage collection now. It will be tested before the first deletion. {}",
            e.forLog());
      }
    }
  }

  /** Throws a {@link SetupException} if the store does not support safe garbage collection. */
  void tryOnce() {
    if (!tried) {
      if (deletes.tryOut().keptAsVersion()) {
        log.warn(VERSIONED);
      }
      tried = true;
    }
  }

  @Override
  public void check(Report report) {
    AtomicBoolean versioned = new AtomicBoolean();
    if (rules.collects()) {
      report.attempt(
          "store: refuse a late delete, which garbage collection requires",
          () -> versioned.set(deletes.tryOut().keptAsVersion()));
    }
    if (versioned.get()) {
      report.warn(VERSIONED);
    }
  }
}
