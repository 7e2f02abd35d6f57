package org.hashdrop.sftp;

import org.hashdrop.access.Identity;
import org.hashdrop.access.Policy;
import org.hashdrop.activity.Activity;
import org.hashdrop.download.ContentReader;
import org.hashdrop.ingest.FileLog;
import org.hashdrop.ingest.Intake;
import org.hashdrop.queue.TransferQueue;
import org.hashdrop.store.StreamWriter;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Lazy;
import org.springframework.stereotype.Component;

/** The parts of the service that every SFTP session uses. */
@Component
@Lazy
@ConditionalOnWebApplication
record FileServices(
    StoredFiles stored,
    TemporaryFiles temporary,
    Intake intake,
    ContentReader reader,
    StreamWriter writer,
    TransferQueue queue,
    Policy policy,
    FileLog files,
    Activity activity) {

  Partner partner(Identity caller) {
    return new Partner(caller, policy, files, activity);
  }
}
