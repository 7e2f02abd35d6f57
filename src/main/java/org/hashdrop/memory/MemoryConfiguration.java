package org.hashdrop.memory;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sizes;
import org.hashdrop.settings.UploadSettings;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.unit.DataSize;

@Configuration(proxyBeanMethods = false)
class MemoryConfiguration {
  /** Room for one S3 part of the minimum size, plus the share reserved for small files. */
  private static final long LEAST = 6 * Sizes.MIB;

  /**
   * The upper limit of the default budget. Measured with 500 senders, getting more memory from the
   * operating system costs more time than paging does.
   */
  private static final long MOST_UNASKED = Sizes.GIB;

  @Bean
  BufferBudget bufferBudget(UploadSettings settings) {
    long heap = Runtime.getRuntime().maxMemory();
    long most = Math.min(heap * 3 / 4, heap - BufferBudget.REST_OF_HEAP);
    SetupException.require(most >= LEAST, "The heap is too small; give Java -Xmx64m or more.");
    DataSize given = settings.memory();
    long capacity =
        given == null ? Math.min(Math.min(heap / 3, most), MOST_UNASKED) : given.toBytes();
    SetupException.require(
        capacity >= LEAST, "UPLOAD_MEMORY must be 6MB or more, since S3's smallest part is 5 MiB.");
    SetupException.require(
        capacity <= most,
        "UPLOAD_MEMORY is %s, but this heap has room for %s; lower it or raise -Xmx."
            .formatted(Sizes.describe(capacity), Sizes.describe(most)));
    return new BufferBudget(capacity, settings.memoryWait());
  }

  /** When Hashdrop runs inside another application, it must not force garbage collections. */
  @Bean
  @ConditionalOnProperty(name = "hashdrop.enclosed", havingValue = "false", matchIfMissing = true)
  HeapTrimmer heapTrimmer(BufferBudget budget) {
    return new HeapTrimmer(budget);
  }

  @Bean
  MeterBinder budgetMetrics(BufferBudget budget) {
    return registry -> {
      Gauge.builder("hashdrop.budget.used", budget::used)
          .baseUnit("bytes")
          .description("Buffer memory in use")
          .register(registry);
      Gauge.builder("hashdrop.budget.capacity", budget::capacity)
          .baseUnit("bytes")
          .description("The memory budget for transfer buffers")
          .register(registry);
      FunctionCounter.builder("hashdrop.paged.pieces", budget.pager, Pager::piecesWritten)
          .description("Swap objects written to the bucket for lack of memory")
          .register(registry);
      FunctionCounter.builder("hashdrop.paged", budget.pager, Pager::bytesWritten)
          .baseUnit("bytes")
          .description("Memory freed by writing swap objects to the bucket")
          .register(registry);
    };
  }
}
