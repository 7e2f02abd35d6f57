package org.hashdrop.drop.take;

import java.time.Duration;
import org.hashdrop.content.Internal;
import org.hashdrop.ingest.UploadTerms;

/**
 * How the files of one folder are ingested.
 *
 * @param prefix what goes before a file's path to make its name
 * @param keeps whether a stored file stays; if neither this nor {@code deletes} is true, it is
 *     moved
 * @param partSize a larger file counts as large
 */
@Internal
public record TakeRules(
    String prefix,
    UploadTerms terms,
    boolean keeps,
    boolean deletes,
    Duration quiet,
    Duration patience,
    boolean takesOpenFiles,
    long partSize) {}
