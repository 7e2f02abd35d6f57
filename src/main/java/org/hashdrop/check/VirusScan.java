package org.hashdrop.check;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.UUID;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Reasons;
import org.hashdrop.net.FailureKind;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has clamd scan files, a few at a time. The files have arrived completely, so a slow sender cannot
 * delay a scan.
 */
final class VirusScan {
  private static final Logger log = LoggerFactory.getLogger(VirusScan.class);

  private static final int MOST_TRIES = 3;
  private static final Duration PAUSE = Duration.ofMillis(500);

  private final Turns turns = new Turns("the virus scanner");

  void require(Candidate file, CheckSettings settings) {
    if (file.receipt().size() > settings.clamdMaxSize().toBytes()) {
      passOrRefuse(file, settings, "it is larger than UPLOAD_CHECK_CLAMD_MAX_SIZE");
      return;
    }
    ClamdAnswer answer = scanInTurn(file, settings);
    for (int tries = 1; answer.isErrorInScan() && tries < MOST_TRIES; tries++) {
      Uninterruptibles.sleepUninterruptibly(PAUSE.multipliedBy(tries));
      answer = scanInTurn(file, settings);
    }
    if (answer.isPastLimits()) {
      passOrRefuse(file, settings, "clamd says " + answer);
    } else if (answer.finding().isPresent()) {
      throw Problem.REJECTED.because(
          "The virus scanner found "
              + Json.quote(answer.finding().get())
              + " in the file. Nothing was stored.");
    } else if (answer.isErrorInScan() && scansOtherFiles(settings)) {
      throw Problem.REJECTED.because(
          "The virus scanner cannot scan this file; it says " + answer + ". Nothing was stored.");
    } else if (!answer.isClean()) {
      throw unavailable(settings, "says " + answer);
    }
  }

  /**
   * True if clamd can scan a harmless file. Its content is random, because clamd caches which files
   * it has found clean.
   */
  private static boolean scansOtherFiles(CheckSettings settings) {
    try {
      byte[] harmless = UUID.randomUUID().toString().getBytes(UTF_8);
      return new ClamdAnswer(ClamdConnection.scan(settings, new ByteArrayInputStream(harmless)))
          .isClean();
    } catch (IOException unavailable) {
      return false;
    }
  }

  private static void passOrRefuse(Candidate file, CheckSettings settings, String cause) {
    if (!settings.clamdPassOversize()) {
      throw Problem.TOO_LARGE.because(
          "The file or its unpacked content exceeds the virus scanner's limits: "
              + cause
              + ". Nothing was stored.");
    }
    log.warn("{} is accepted without a complete virus scan: {}.", file.receipt().key(), cause);
  }

  private ClamdAnswer scanInTurn(Candidate file, CheckSettings settings) {
    Runnable endTurn = turns.take(settings.clamd(), settings.clamdScans(), settings.clamdTimeout());
    try (InputStream bytes = file.open(file.receipt().size())) {
      return new ClamdAnswer(ClamdConnection.scan(settings, bytes));
    } catch (IOException e) {
      throw unavailable(settings, "fails: " + Reasons.of(e));
    } finally {
      endTurn.run();
    }
  }

  private static ProblemException unavailable(CheckSettings settings, String cause) {
    return Problem.CHECK_UNAVAILABLE
        .because("The virus scanner gave no verdict, so the file was not stored. Try again.")
        .diagnosed(FailureKind.AWAY + ": clamd at " + settings.clamd() + " " + cause);
  }
}
