package org.hashdrop.drop.take;

import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Receipt;

/** Callbacks for the progress of ingestion. They are called from many threads. */
@Internal
public record TakeProgress(LongConsumer sent, Consumer<Receipt> stored) {}
