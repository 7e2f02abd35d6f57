package org.hashdrop.testing.s3;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/** Decides which calls go wrong. Chosen faults come first, in the order they were added. */
final class Faults {
  private static final class Plan {
    final Op op;
    final Fault fault;
    final Predicate<String> key;
    int left;

    Plan(Op op, Fault fault, int times, Predicate<String> key) {
      this.op = op;
      this.fault = fault;
      this.key = key;
      this.left = times;
    }
  }

  static final Duration DEFAULT_DELAY = Duration.ofMillis(200);

  final AtomicInteger fired = new AtomicInteger();
  volatile Duration delay = DEFAULT_DELAY;
  private final List<Plan> plans = new ArrayList<>();
  private final Map<String, List<Fault>> met = new HashMap<>();
  private List<Fault> randomFaults = List.of();
  private Random random;
  private double rate;
  private volatile CountDownLatch cleared = new CountDownLatch(1);

  synchronized void add(Op op, Fault fault, int times, Predicate<String> key) {
    if (!fault.appliesTo(op)) {
      throw new IllegalArgumentException(fault + " cannot happen to " + op);
    }
    plans.add(new Plan(op, fault, times, key));
  }

  synchronized void addRandom(long seed, double rate, Set<Fault> faults) {
    this.random = new Random(seed);
    this.rate = rate;
    // A set's order can differ between runs, which would defeat the seed.
    this.randomFaults = faults.stream().sorted().toList();
  }

  /** The fault for this call, or null. */
  synchronized Fault draw(Call call) {
    Fault fault = choose(call);
    if (fault != null) {
      met.computeIfAbsent(call.op() + " " + call.key(), unused -> new ArrayList<>()).add(fault);
    }
    return fault;
  }

  synchronized List<Fault> met(Op op, String key) {
    return List.copyOf(met.getOrDefault(op + " " + key, List.of()));
  }

  private Fault choose(Call call) {
    for (Plan plan : plans) {
      if (plan.left > 0 && plan.op == call.op() && plan.key.test(call.key())) {
        plan.left--;
        fired.incrementAndGet();
        return plan.fault;
      }
    }
    List<Fault> possible =
        randomFaults.stream().filter(fault -> fault.appliesTo(call.op())).toList();
    if (possible.isEmpty() || random.nextDouble() >= rate) {
      return null;
    }
    fired.incrementAndGet();
    return possible.get(random.nextInt(possible.size()));
  }

  /** Opens when the faults are next cleared. */
  CountDownLatch cleared() {
    return cleared;
  }

  synchronized void clear() {
    plans.clear();
    randomFaults = List.of();
    cleared.countDown();
    cleared = new CountDownLatch(1);
  }
}
