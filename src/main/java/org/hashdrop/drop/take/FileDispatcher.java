package org.hashdrop.drop.take;

import static java.util.Objects.requireNonNullElse;

import java.io.Closeable;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.apache.camel.util.function.ThrowingConsumer;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.drop.find.FileFinder;
import org.hashdrop.drop.find.FileTaker;
import org.hashdrop.drop.find.FoundFile;
import org.hashdrop.drop.find.WaitingFile;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderAwayException;
import org.hashdrop.drop.folder.FolderStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends due files through the route, each on a worker thread, and handles failures. */
@Internal
public final class FileDispatcher implements FileTaker {
  private static final Logger log = LoggerFactory.getLogger(FileDispatcher.class);

  /** How often a file is found open before that is logged. The checks are about a second apart. */
  private static final int LOOKS_BEFORE_REPORT = 10;

  /**
   * Where files go.
   *
   * @param running turns false when the route stops
   */
  public record Route(
      ThrowingConsumer<FileAttempt, Exception> send,
      TakeProgress progress,
      BooleanSupplier running) {}

  private static final class UnreachableName extends IOException {
    private static final long serialVersionUID = 1L;

    UnreachableName() {
      super("it is listed, but not found under that name");
    }
  }

  final TakeRules rules;
  final SourceRemoval removal;
  final TakeThreads threads;
  final StoreOutageGate gate;
  private final Folder folder;
  private final FolderStatus status;
  private final FileFinder finder;
  private final Route route;
  private final Set<String> busy = ConcurrentHashMap.newKeySet();
  private final AtomicLong finished = new AtomicLong();

  public FileDispatcher(
      FileFinder finder,
      TakeRules rules,
      SourceRemoval removal,
      TakeThreads threads,
      StoreOutageGate gate,
      Route route) {
    this.finder = finder;
    this.folder = finder.folder();
    this.status = finder.status();
    this.rules = rules;
    this.removal = removal;
    this.threads = threads;
    this.gate = gate;
    this.route = route;
  }

  @Override
  public boolean isRunning() {
    return route.running().getAsBoolean() && !Thread.currentThread().isInterrupted();
  }

  @Override
  public boolean isIdle() {
    return busy.isEmpty();
  }

  @Override
  public boolean isBusyWith(String origin) {
    return busy.contains(origin);
  }

  @Override
  public boolean isKept(long print) {
    return removal.kept().contains(print);
  }

  @Override
  public boolean awaitsDeletion(String claim) {
    return removal.lateWrites().holds(claim);
  }

  @Override
  public boolean takesFiles() {
    return gate.isOpen();
  }

  @Override
  public boolean isLarge(long size) {
    return threads.isLarge(size);
  }

  @Override
  public boolean hasRoom(long size) {
    return threads.hasRoom(size);
  }

  @Override
  public void awaitRoom(long size) {
    threads.awaitRoom(size, this::isRunning);
  }

  /** How many files have been processed. */
  long finished() {
    return finished.get();
  }

  @Override
  public void start(FoundFile file) {
    busy.add(file.origin());
    threads.start(
        file.state().size(),
        () -> {
          boolean over = false;
          try {
            over = attempt(file);
          } finally {
            if (over) {
              finder.forget(file.path());
            }
            busy.remove(file.origin());
          }
          if (!over) {
            finder.schedule().lookAt(file.path(), file.waiting().due());
          }
        });
  }

  /** Tries to ingest the file. Returns true if this state of the file needs no retry. */
  private boolean attempt(FoundFile file) {
    if (!isRunning() || status.isAway() || !gate.admit()) {
      return false;
    }
    FileReading reading = new FileReading(folder, file, this::isRunning);
    FileAttempt attempt = new FileAttempt(file, folder, rules, removal, reading, route.progress());
    try (Closeable lock = folder.tryLock(file.origin()).orElse(null)) {
      if (lock == null) {
        file.waiting().postpone();
        return false;
      }
      // A missing file is forgotten at the next listing. If it is listed again, it is reported.
      if (!folder.stat(file.path()).orElseThrow(UnreachableName::new).equals(file.state())
          || !reading.readMarkers()) {
        finder.schedule().lookAt(file.path(), System.nanoTime());
        return true;
      }
      boolean waits = waitsForWriter(file, attempt);
      if (!waits) {
        send(attempt);
      }
      gate.passed();
      if (waits || attempt.isHeldByWriter()) {
        file.waiting().postpone();
        return false;
      }
      finished.incrementAndGet();
      return true;
    } catch (Exception e) {
      if (reading.hasBegun()
          && !attempt.isStored()
          && !folder.isLocal()
          && isGone(attempt.path())) {
        status.failed(
            file.origin(),
            "was not stored, and the server no longer has it; ask the sender to send it again");
      }
      failed(file, attempt, requireNonNullElse(reading.failure(), e));
      return false;
    }
  }

  private void send(FileAttempt attempt) throws Exception {
    try {
      route.send().accept(attempt);
    } finally {
      if (attempt.wasSent()) {
        gate.succeeded();
        status.stored();
      } else if (attempt.isRefused()) {
        status.refused();
      }
    }
  }

  /**
   * True if a writer still has the file open. A stalled transfer leaves the file unchanged for the
   * quiet time too, although the file is incomplete.
   */
  private boolean waitsForWriter(FoundFile file, FileAttempt attempt) throws IOException {
    if (rules.takesOpenFiles()
        || attempt.isStored()
        || !folder.isOpenForWriting(file.path(), file.state())) {
      return false;
    }
    // With a short patience, warn earlier, so that the take command warns before it gives up.
    if (file.waiting().countOpen()
        >= Math.min(LOOKS_BEFORE_REPORT, rules.patience().toSeconds() / 2)) {
      status.warnOnce(
          file.origin(),
          "waits for a writer that still has it open; UPLOAD_DROP_TAKE_OPEN_FILES=true would store it as it is");
    }
    return true;
  }

  private void failed(FoundFile file, FileAttempt attempt, Exception failure) {
    WaitingFile waiting = file.waiting();
    if (failure instanceof FolderAwayException away) {
      status.away(away);
      waiting.postpone();
      return;
    }
    if (failure instanceof IOException trouble) {
      // The first failure is not reported, since it may be only a lost connection.
      if (waiting.hasFailed()
          && (trouble instanceof UnreachableName || isStillThere(attempt.path(), file.state()))) {
        String what = attempt.isStored() || attempt.isRefused() ? "removed" : "read";
        status.failed(file.origin(), "cannot be " + what + ": " + FolderStatus.why(trouble));
        waiting.gotStuck();
      }
    } else {
      ProblemException problem = ProblemException.from(failure);
      if (problem.problem() == Problem.INTERNAL && problem.claimReport() && isRunning()) {
        log.warn("{} could not be ingested.", Json.quote(attempt.name()), failure);
      }
      if (problem.problem() == Problem.QUOTA_EXCEEDED) {
        // The store is healthy, and a smaller file may fit in the quota.
        gate.passed();
        status.warnOnce(file.origin(), "waits until its inbox's quota has room for it");
      } else if (problem.problem().isTransient()) {
        gate.failed();
      }
    }
    waiting.backOff();
  }

  private boolean isGone(String path) {
    try {
      return folder.stat(path).isEmpty();
    } catch (IOException unknown) {
      return false;
    }
  }

  private boolean isStillThere(String path, FileState state) {
    try {
      return folder.stat(path).filter(state::matchesAfterRename).isPresent();
    } catch (IOException e) {
      return !(e instanceof FolderAwayException);
    }
  }
}
