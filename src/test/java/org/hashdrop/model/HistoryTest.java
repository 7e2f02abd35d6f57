package org.hashdrop.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import com.google.common.collect.Sets;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import org.hashdrop.testing.Poller;
import org.hashdrop.testing.s3.Fault;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Random histories of colliding clients, held against a {@link Model}. The long form is {@code
 * -Dmodel.operations=10000}. {@code -Dmodel.seed} fixes the choices; which call meets which fault
 * also depends on timing.
 */
@Tag("stress")
class HistoryTest {
  private static final long SEED = Long.getLong("model.seed", 1);
  private static final int OPERATIONS = Integer.getInteger("model.operations", 200);
  private static final int MOST_CLIENTS = 5;
  private static final Set<Fault> FAULTS =
      EnumSet.complementOf(EnumSet.of(Fault.STORE_SHORT, Fault.HANG, Fault.DELAY));

  /** A record that comes back changed three times in a row is rightly called damaged. */
  private static final Set<Fault> IN_A_STORM =
      Sets.difference(FAULTS, Set.of(Fault.FLIP_RESPONSE_BIT));

  private final List<Client> running = new ArrayList<>();
  private final List<Client> ended = new ArrayList<>();
  private final List<String> history = new ArrayList<>();
  private final Poller poller = new Poller("");
  private World world;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyAcknowledgementIsTrueAndStaysTrue(boolean collects, @TempDir Path dropDir)
      throws Exception {
    try (World started = new World(SEED, dropDir, collects)) {
      world = started;
      List<Callable<String>> choices = weighted(new Operations(world));
      for (int i = 0; i < OPERATIONS; i++) {
        // The service's own retries hide a low rate; a high one also reaches the clients.
        long seed = world.random.nextLong();
        boolean storm = world.random.nextInt(25) == 0;
        world.store.injectRandomly(seed, storm ? 0.6 : 0.03, storm ? IN_A_STORM : FAULTS);
        perform(world.any(choices));
      }
      for (Client client : running) {
        client.abandon();
      }
      world.store.clearFaults();
      eventually(() -> world.model.checkEntries(poller.poll(world.anyNode().as("admin"))));
      assertThat(world.model.acknowledgements()).isGreaterThan(OPERATIONS / 8);
      assertThat(world.store.faultsInjected()).isGreaterThan(OPERATIONS / 20);
      System.out.printf(
          "Seed %d: %d operations, %d acknowledgements, %d faults%n",
          SEED, OPERATIONS, world.model.acknowledgements(), world.store.faultsInjected());
    }
  }

  private void perform(Callable<String> operation) {
    try {
      history.add(operation.call());
      world.model.check();
    } catch (Exception | AssertionError failure) {
      List<String> last = history.subList(Math.max(0, history.size() - 60), history.size());
      throw new AssertionError(
          "Seed %d, operation %d: %s%nAfter:%n%s%nRunning: %s"
              .formatted(
                  SEED, history.size(), failure.getMessage(), String.join("\n", last), running),
          failure);
    }
  }

  private List<Callable<String>> weighted(Operations operations) {
    List<Callable<String>> choices = new ArrayList<>();
    BiConsumer<Integer, Callable<String>> add =
        (weight, operation) -> choices.addAll(Collections.nCopies(weight, operation));
    add.accept(90, this::advanceAClient);
    add.accept(20, () -> begin(new ChunkClient(world)));
    add.accept(8, () -> begin(new SlowPut(world)));
    add.accept(5, () -> begin(new TusClient(world)));
    add.accept(8, () -> begin(new SftpPut(world)));
    add.accept(4, this::abandonAClient);
    add.accept(20, this::repeatLate);
    add.accept(22, operations::upload);
    add.accept(4, operations::uploadThroughARoute);
    add.accept(2, operations::uploadTogether);
    add.accept(1, operations::dropAFile);
    add.accept(12, operations::delete);
    add.accept(10, operations::damage);
    add.accept(2, operations::halfComplete);
    add.accept(3, operations::sweep);
    add.accept(3, () -> "polled: " + poller.poll(world.anyNode().as("admin")).size());
    add.accept(1, operations::patchNearExpiry);
    add.accept(1, operations::chunksOnUnsortedListings);
    return choices;
  }

  private String begin(Client client) throws IOException {
    boolean confusable =
        client instanceof ChunkClient chunks && running.stream().anyMatch(chunks::isConfusableWith);
    if (confusable || running.size() == MOST_CLIENTS) {
      return advanceAClient();
    }
    running.add(client);
    return advance(client);
  }

  private String advanceAClient() throws IOException {
    return running.isEmpty() ? begin(new ChunkClient(world)) : advance(world.any(running));
  }

  private String advance(Client client) throws IOException {
    history.add("step: " + client);
    boolean goesOn = client.step();
    if (!goesOn) {
      running.remove(client);
      ended.add(client);
    }
    return history.remove(history.size() - 1) + (goesOn ? "" : "; ended");
  }

  private String abandonAClient() throws IOException {
    if (running.isEmpty()) {
      return "nobody to abandon";
    }
    Client client = running.remove(world.random.nextInt(running.size()));
    client.abandon();
    return "abandoned: " + client;
  }

  private String repeatLate() {
    if (ended.isEmpty()) {
      return "nothing to repeat";
    }
    Client client = world.any(ended.subList(Math.max(0, ended.size() - 4), ended.size()));
    history.add("late repeat: " + client);
    client.repeatLate();
    return history.remove(history.size() - 1);
  }
}
