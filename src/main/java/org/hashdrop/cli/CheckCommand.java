package org.hashdrop.cli;

import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.SetupCheck;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.stereotype.Component;

/** Tests the whole configuration, and prints one line for each item. */
@Component("check")
final class CheckCommand implements BatchCommand {
  private final ObjectProvider<SetupCheck> checks;

  CheckCommand(ObjectProvider<SetupCheck> checks) {
    this.checks = checks;
  }

  @Override
  public int run(List<String> operands, PrintStream results) {
    AtomicInteger faults = new AtomicInteger();
    SetupCheck.Report report =
        new SetupCheck.Report() {
          @Override
          public boolean attempt(String item, SetupCheck.Trial trial) {
            try {
              trial.run();
              ok(item);
              return true;
            } catch (Exception e) {
              results.println("FAULT  " + item + ": " + explain(e));
              faults.incrementAndGet();
              return false;
            }
          }

          @Override
          public void ok(String item) {
            results.println("ok     " + item);
          }

          @Override
          public void warn(String sentence) {
            results.println("warn   " + sentence);
          }

          @Override
          public void skip(String item, String reason) {
            results.println("-      " + item + ": not tried, since " + reason);
          }
        };
    checks.orderedStream().forEach(check -> check.check(report));
    return faults.get() == 0 ? 0 : 1;
  }

  private static String explain(Exception failure) {
    if (failure instanceof ProblemException known) {
      return known.forLog();
    }
    return failure instanceof SetupException
        ? String.valueOf(failure.getMessage())
        : Reasons.of(failure);
  }
}
